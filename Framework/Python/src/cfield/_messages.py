"""What this package and the tool say to each other: a line of JSON, then the bytes of the arrays that it lists."""

import json
import math
import mmap
from typing import IO, Any

import numpy as np

VERSION = 1

Message = dict[str, Any]

_TYPES = {"float64": "<f8", "complex128": "<c16"}


def read(stream: IO[bytes], shared: mmap.mmap | None = None) -> Message | None:
    """The next message, with its arrays under their names; None once the other side has gone."""
    line = stream.readline()
    if not line.endswith(b"\n"):
        return None
    message: Message = json.loads(line)
    offset = 0
    for entry in message.pop("arrays", []):
        kind, shape = _TYPES[entry["type"]], entry["shape"]
        if shared is not None and message.get("shared"):
            # A copy, since the next message overwrites the memory.
            array = np.frombuffer(shared, kind, math.prod(shape), offset).reshape(shape).copy()
            offset += array.nbytes
        else:
            array = np.empty(shape, kind)
            if array.size and stream.readinto(array) != array.nbytes:  # type: ignore[attr-defined]
                return None
        message[entry["name"]] = array
    return message


def write(stream: IO[bytes], message: Message) -> None:
    """Sends a message. The NumPy arrays among its members go as float64."""
    arrays = {name: value for name, value in message.items() if isinstance(value, np.ndarray)}
    header = {name: value for name, value in message.items() if name not in arrays}
    header["arrays"] = [{"name": name, "type": "float64", "shape": array.shape} for name, array in arrays.items()]
    stream.write(json.dumps(header, allow_nan=False).encode() + b"\n")
    for array in arrays.values():
        stream.write(array.astype("<f8", copy=False).tobytes())
    stream.flush()


def widen(pipe: IO[bytes]) -> None:
    """Lets a pipe hold a whole 256² field where the system allows it, so that the two sides take fewer turns."""
    try:
        import fcntl

        fcntl.fcntl(pipe.fileno(), fcntl.F_SETPIPE_SZ, 1 << 20)
    except (ImportError, AttributeError, OSError):
        pass
