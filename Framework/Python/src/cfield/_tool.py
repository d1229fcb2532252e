"""Finds, starts and stops the `cfield` tool."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from cfield import _messages
from cfield._errors import CFieldError, InputError
from cfield._messages import Message

# Set in the process that runs plugins, where starting a run would start another such process, without end.
in_worker = False

# The tool itself gives up on a task that has not reached its checkpoint after 20 s.
_SECONDS_TO_SAVE = 25
_BAD_INPUT = 2


def command() -> list[str]:
    """The tool in CFIELD_HOME, else in this wheel, else the one that this package lies in, else that on the PATH."""
    package = Path(__file__).resolve().parent
    named = os.environ.get("CFIELD_HOME")
    for home in [Path(named).absolute()] if named else [package / "_bin", package.parent.parent]:
        if not (home / "cfield.dll").is_file():
            continue
        has_runtime = (home / "System.Private.CoreLib.dll").is_file()
        if not has_runtime and (dotnet := shutil.which("dotnet")):
            return [dotnet, str(home / "cfield.dll")]
        return [str(home / ("cfield.exe" if sys.platform == "win32" else "cfield"))]

    if named:
        raise CFieldError(f"CFIELD_HOME is '{named}', which holds no cfield.dll.")
    # Unless that is this package's own command, looking for the tool in its turn.
    if "CFIELD_DEFAULT_PYTHON" not in os.environ and (found := shutil.which("cfield")):
        return [found]
    raise CFieldError("this copy of the package carries no tool. Install the wheel, or set CFIELD_HOME to the tool.")


def error_from(message: Message, before: Sequence[str] = ()) -> CFieldError:
    """The exception for the tool's message of the kind "error"."""
    kind = InputError if message["code"] == _BAD_INPUT else CFieldError
    return kind("\n".join([*before, message["text"]]))


class Tool:
    """The running tool. It stops when its input closes, so it never outlives this process."""

    def __init__(self, arguments: Sequence[str]) -> None:
        if in_worker:
            raise CFieldError(
                "a file of plugins is imported for every run, so it must not start one. "
                'Put that line under `if __name__ == "__main__":`.'
            )
        self._errors = tempfile.TemporaryFile()
        try:
            # In a group of its own, the tool gets an interrupt only through stop(), and so only once.
            self._process = subprocess.Popen(
                [*command(), *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env={**os.environ, "CFIELD_DEFAULT_PYTHON": sys.executable},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._errors.close()
            raise CFieldError(f"the tool could not be started: {error}") from None
        assert self._process.stdin and self._process.stdout
        self._input: IO[bytes] = self._process.stdin
        self._output: IO[bytes] = self._process.stdout
        self._owner = os.getpid()
        _messages.widen(self._output)

    @property
    def is_usable(self) -> bool:
        """False once it has ended, and in a forked copy of this process, which shares the pipes."""
        return self._owner == os.getpid() and self._process.poll() is None

    def send(self, message: Message) -> None:
        # If the tool has ended, the next message to be read says why.
        with contextlib.suppress(OSError):
            _messages.write(self._input, message)

    def receive(self) -> Message:
        """The next message. The tool's ending counts as an error, since every exchange closes with a message."""
        try:
            message = _messages.read(self._output)
        except ValueError:
            raise CFieldError(f"{command()[-1]} does not answer in JSON. Is it older than this package?") from None
        if message is None:
            code = self._process.wait()
            self._errors.seek(0)
            last_words = self._errors.read().decode("utf-8", "replace")[-3000:]
            raise CFieldError(f"the tool ended with exit code {code}.\n{last_words}".strip())
        if message["kind"] != "hello":
            return message
        if message["version"] != _messages.VERSION:
            raise CFieldError(
                f"the tool (CField {message['cfield']}) writes messages of version {message['version']}, "
                f"but this package reads version {_messages.VERSION}. Install both from one release."
            )
        return self.receive()

    def stop(self) -> None:
        """Asks the tool to save its work and end, and waits. A second interrupt kills it."""
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.communicate(b"\n", timeout=_SECONDS_TO_SAVE)
        finally:
            self.kill()

    def kill(self) -> None:
        """Ends the tool at once, with all that it has started."""
        if self._owner != os.getpid() or self._errors.closed:
            return
        if sys.platform == "win32":
            self._process.kill()
        else:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        for stream in (self._input, self._output, self._errors):
            with contextlib.suppress(OSError):
                stream.close()
