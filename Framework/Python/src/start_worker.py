"""Starts a worker for Python plugins. The tool runs this file, which imports the copy of cfield beside it."""

import importlib.util
import os
import sys

if __name__ == "__main__":
    if sys.hexversion < 0x030A0000:
        sys.exit("Plugins need Python 3.10 or later, and this is " + sys.version.split()[0] + ".")
    if importlib.util.find_spec("numpy") is None:
        sys.exit("Plugins need the module 'numpy'. Install it with: " + sys.executable + " -m pip install numpy")

    # With PYTHONSAFEPATH, Python does not put this file's folder on the path.
    folder = os.path.dirname(os.path.abspath(__file__))
    if sys.path[0] != folder:
        sys.path.insert(0, folder)

    from cfield._worker.loop import serve

    serve(tool_id=int(sys.argv[1]))
