"""The process `cfield export --serve`, which reads one step's samples as the run itself did."""

import json
import tempfile
import threading
import warnings
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cfield import _tool
from cfield._errors import CFieldWarning
from cfield._messages import Message


class Server:
    """Starts the tool when it is first needed. The tool ends with the last run or array that uses it."""

    def __init__(self, folder: Path, provenance: dict[str, Any], step: str | None, cache: Path | None) -> None:
        self.arguments = folder, provenance, step, cache
        self._tool: _tool.Tool | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process, such as one of Dask's, starts a tool of its own."""
        return Server, self.arguments

    def __deepcopy__(self, memo: object) -> "Server":
        return self

    def ask(self, request: Message, replies: int, take: Callable[[Message], object]) -> None:
        """Sends a request, and hands each of its replies to `take`."""
        with self._lock:
            try:
                tool = self._tool if self._tool is not None and self._tool.is_usable else self._start()
                tool.send(request)
                for _ in range(replies):
                    take(self._receive(tool))
            except BaseException:
                # Replies that are still under way would be taken for those to the next request.
                if self._tool is not None:
                    self._tool.kill()
                raise

    def _start(self) -> _tool.Tool:
        folder, provenance, step, cache = self.arguments

        # The tool gets a copy of the provenance, since a later run may have written over the folder's own.
        with tempfile.TemporaryDirectory(prefix="cfield-") as scratch:
            copy = Path(scratch, "provenance.json")
            copy.write_text(json.dumps({**provenance, "output": str(folder)}), encoding="utf-8")
            arguments = ["export", str(copy), *([step] if step else []), "--serve"]
            self._tool = _tool.Tool(arguments + (["--cache", str(cache)] if cache else []))
            weakref.finalize(self, self._tool.kill)
            self._receive(self._tool)
        return self._tool

    def _receive(self, tool: _tool.Tool) -> Message:
        while (message := tool.receive())["kind"] == "log":
            warnings.warn(message["text"], CFieldWarning)
        if message["kind"] == "error":
            raise _tool.error_from(message)
        return message
