"""The `cfield` command: hands over to the tool, whose Python plugins then run in this environment."""

import os
import signal
import subprocess
import sys

from cfield import _tool
from cfield._errors import CFieldError


def main() -> None:
    try:
        command = _tool.command() + sys.argv[1:]
    except CFieldError as error:
        sys.exit(f"error: {error}")

    os.environ["CFIELD_DEFAULT_PYTHON"] = sys.executable
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches the tool too, which saves its work and ends.
        signal.signal(signal.SIGINT, lambda number, frame: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
