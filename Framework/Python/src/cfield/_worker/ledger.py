"""Brings into a function's key what its code does not show: the files that it opens, and the libraries that it uses.

The store lists each with the fingerprint that it had when the function first used it. While all are as listed, the key
is that of the code. Each one that differs enters the key, so going back to an earlier file finds the earlier results.
"""

import contextlib
import json
import os
from pathlib import Path

from cfield._worker import libraries, reads
from cfield._worker.keys import Key
from cfield._worker.reads import Source

_VERSION = 1
_BESIDE = "{beside}"


class Changed(Exception):
    """Something is no longer what the key says."""


class Ledger:
    def __init__(self, store: Path, code: Key, read_on_import: dict[Source, str]) -> None:
        self.code = code
        self.file = store / "reads" / f"{code.digest}.jsonl"
        listed = self.listed()
        self.expected = {source: self.fingerprint(source) for source in listed}
        changes = sorted((source, now) for source, now in self.expected.items() if now != listed[source])
        self.key = reads.digest(repr((code.digest, changes)).encode()) if changes else code.digest

        # What a file reads on import is in the key as values, unless the code finds those by a name that it works out.
        self.pending = dict(read_on_import) if code.finds_by_name else {}
        for source in [("options", ""), *(("library", name) for name in sorted(code.libraries.used))]:
            self.pending[source] = self.fingerprint(source)

    def account(self) -> None:
        """Lists what is pending and new. It must come before any result is handed over.

        Raises:
            Changed: Something that the function has read is not what the key stands for.
        """
        found = {self.portable(source): mark for source, mark in self.pending.items() if not self.is_in_key(source)}
        if new := {source: mark for source, mark in found.items() if source not in self.expected}:
            self.append(new)
            # Another process may have been first.
            self.expected = {**new, **self.listed(), **self.expected}
        for source, mark in found.items():
            if mark != self.expected[source]:
                raise Changed(
                    f"{self.located(source[1])} was changed during the run, so nothing made from it since then is "
                    "stored. Run the same command again."
                )
        self.pending.clear()

    def is_in_key(self, source: Source) -> bool:
        return source[0] == "file" and Path(source[1]) in self.code.files | {self.code.file}

    def portable(self, source: Source) -> Source:
        """A name that was made from __file__ means another file in a copy of the folder."""
        kind, name = source
        if self.code.uses_its_folder and name.startswith(f"{self.code.file.parent}{os.sep}"):
            return kind, _BESIDE + name.removeprefix(str(self.code.file.parent))
        return source

    def located(self, name: str) -> str:
        return name.replace(_BESIDE, str(self.code.file.parent), 1)

    def fingerprint(self, source: Source) -> str:
        kind, name = source
        if kind == "options":
            return self.code.option_types
        return libraries.fingerprint(name) if kind == "library" else reads.fingerprint((kind, self.located(name)))

    def listed(self) -> dict[Source, str]:
        first: dict[Source, str] = {}
        for line in self.file.read_bytes().splitlines() if self.file.is_file() else []:
            with contextlib.suppress(ValueError):  # A killed writer left half a line, and stored no result.
                entry = json.loads(line)
                first.setdefault((entry["kind"], entry["name"]), entry["first"])
        return first

    def append(self, new: dict[Source, str]) -> None:
        entries = [{"version": _VERSION, "kind": kind, "name": name, "first": new[kind, name]} for kind, name in new]
        # A store that may only be read gets no results either.
        with contextlib.suppress(PermissionError):
            self.file.parent.mkdir(parents=True, exist_ok=True)
            with self.file.open("ab", buffering=0) as file:
                file.write("".join(f"\n{json.dumps(entry)}" for entry in entries).encode() + b"\n")
                os.fsync(file.fileno())
