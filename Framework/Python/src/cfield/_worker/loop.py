"""Answers the tool's requests, one at a time, until its input closes."""

import contextlib
import faulthandler
import importlib
import mmap
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cfield import _messages, _options, _plugins, _tool
from cfield._errors import InputError, NotApplicable
from cfield._messages import Message
from cfield._worker import calls, keys, loading, randomness, reads
from cfield._worker.ledger import Changed, Ledger
from cfield._worker.returned import WrongResult

_PACKAGE = str(Path(__file__).parent.parent) + os.sep
_MOST_WARNINGS = 5
_ABOUT_LIBRARIES = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ImportWarning, ResourceWarning)


def serve(tool_id: int) -> None:
    worker = Worker()
    # From Python 3.14 on, the C stack would push the plugin's own line out of the message.
    faulthandler.enable(**({"c_stack": False} if sys.version_info >= (3, 14) else {}))
    threading.Thread(target=_end_with, args=(tool_id,), daemon=True).start()
    _tool.in_worker = True
    worker.run()


class Worker:
    def __init__(self) -> None:
        # The tool's pipes move aside, so that no print, input() or library can touch them.
        self.requests = os.fdopen(os.dup(0), "rb")
        self.replies = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        _messages.widen(self.requests)
        self.functions: dict[str, Callable[..., Any]] = {}
        self.ledgers: dict[str, Ledger] = {}
        self.watcher = reads.Watcher()
        self.shared: mmap.mmap | None = None
        self.random_state = 0
        self.process_id = os.getpid()

    def run(self) -> None:
        self.replies.write(f"cfield-worker {_messages.VERSION}\n".encode())
        self.replies.flush()
        while request := self.receive():
            try:
                reply = self.load(request) if request["kind"] == "load" else self.call_and_account(request)
            except NotApplicable as reason:
                reply = {"kind": "not-applicable", "text": str(reason) or "it does not apply"}
            except InputError as mistake:
                reply = {"kind": "bad-input", "text": str(mistake)}
            except WrongResult as mistake:
                reply = {"kind": "failure", "text": f"'{request['plugin']}' {mistake}"}
            except Changed as change:
                reply = {"kind": "failure", "text": str(change)}
            except BaseException as error:
                reply = {"kind": "failure", "text": _describe(error)}
            _messages.write(self.replies, {"kind": "done", **reply})

    def load(self, request: Message) -> Message:
        # While the file loads, Ctrl-C ends this process. After that the tool decides, since it has work to save.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        randomness.seed()
        with self.watcher.watching() as read_on_import:
            loading.load(Path(request["path"]))
        self.random_state = randomness.state()
        self.functions = dict(_plugins.registry)
        plugins = [self.describe(name, Path(request["store"]), read_on_import) for name in self.functions]
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda number, frame: self.pass_over(number))
        return {"plugins": plugins}

    def pass_over(self, number: int) -> None:
        """Ignores a signal, except in a process that the user's code has forked and now wants to end."""
        if os.getpid() != self.process_id:
            os._exit(128 + number)

    def describe(self, name: str, store: Path, read_on_import: dict[reads.Source, str]) -> Message:
        function = self.functions[name]
        declaration = getattr(function, _plugins.ATTRIBUTE)
        described = {**declaration, "options": [{**option, "meanings": None} for option in declaration["options"]]}
        try:
            code = keys.Key(function)
            self.ledgers[name] = Ledger(store, code, read_on_import)
            if "h5py" in code.names:
                # If the function imported it only as it ran, its first file would go unseen.
                with contextlib.suppress(ImportError):
                    importlib.import_module("h5py")
            return {**described, "key": self.ledgers[name].key}
        except keys.NoKey as mistake:
            return {**described, "mistake": str(mistake)}

    def call_and_account(self, request: Message) -> Message:
        # The tool itself watches the files that options name.
        options = getattr(self.functions[request["plugin"]], _plugins.ATTRIBUTE)["options"]
        paths = [request["options"][option["name"]] or [] for option in options if option["type"] == "path"]
        try:
            with self.watcher.watching(ignored={path for files in paths for path in files}) as read:
                return self.call(request)
        finally:
            # A helper may remember what it has read, and hand it to any function of the file.
            for ledger in self.ledgers.values():
                ledger.pending.update(read)
            self.ledgers[request["plugin"]].account()

    def call(self, request: Message) -> Message:
        function = self.functions[request["plugin"]]
        declaration = getattr(function, _plugins.ATTRIBUTE)
        given = request["options"]
        options = {option["name"]: _options.convert(option, given[option["name"]]) for option in declaration["options"]}
        call = calls.Call(function, request, options, declaration["extras"], self.ask)
        if declaration["kind"] not in calls.WITH_RESULTS:
            # A random potential must be the same for every step that names it.
            randomness.seed(self.random_state)
            return calls.BY_KIND[declaration["kind"]](call)

        randomness.seed(self.random_state, request["seed"], request.get("index", 0))

        # Each call reports its own warnings, so that they do not depend on which worker got which sample.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning, append=True)
            warnings.simplefilter("always", RuntimeWarning, append=True)
            reply = calls.BY_KIND[declaration["kind"]](call)
        texts = [str(warning.message) for warning in caught if not issubclass(warning.category, _ABOUT_LIBRARIES)]
        return {**reply, "warnings": list(dict.fromkeys(texts))[:_MOST_WARNINGS]}

    def ask(self, need: Message) -> Message:
        _messages.write(self.replies, {"kind": "need", **need})
        return self.receive() or os._exit(1)

    def receive(self) -> Message | None:
        """The next request or answer. Before either, the tool may offer memory through which to pass its arrays."""
        while (message := _messages.read(self.requests, self.shared)) and message["kind"] == "share":
            self.shared = _mapped(message["path"], bytes.fromhex(message["token"]))
            _messages.write(self.replies, {"kind": "failure" if self.shared is None else "done"})
        return message


def _mapped(path: str, token: bytes) -> mmap.mmap | None:
    if not os.path.isfile(path):
        return None
    try:
        with open(path, "rb") as file:
            memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError):
        return None
    return memory if memory[: len(token)] == token else None


def _describe(error: BaseException) -> str:
    """The exception, and then the user's own traceback without this package's frames."""
    report = traceback.TracebackException.from_exception(error)
    own = [frame for frame in report.stack if not frame.filename.startswith((_PACKAGE, "<frozen importlib"))]
    report.stack = traceback.StackSummary.from_list(own)
    headline = f"{type(error).__name__}: {str(error).partition(os.linesep)[0]}"
    if isinstance(error, ModuleNotFoundError) and error.name:
        headline = f"the module '{error.name}' is missing from {sys.executable}."
    return "\n".join([headline, "".join(report.format()).rstrip()])


def _end_with(tool_id: int) -> None:
    """Ends this process if the tool is killed while the user's code hangs."""
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, tool_id), _winapi.INFINITE)
    else:
        parent = os.getppid()
        while os.getppid() == parent:
            time.sleep(0.5)
    os._exit(1)
