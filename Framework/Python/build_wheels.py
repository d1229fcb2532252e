"""Builds the wheels for Linux, Windows and macOS. It needs the .NET SDK and hatchling.

Run it on Linux or macOS: Windows cannot mark the other systems' programs as executable.
"""

import argparse
import os
import sys
from pathlib import Path

from hatch_build import PLATFORMS, this_platform
from hatchling.build import build_wheel

PACKAGE = Path(__file__).resolve().parent
MOST_MEGABYTES = 80


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platforms", nargs="*", help=f"any of {', '.join(PLATFORMS)}, or 'this' [default: all]")
    parser.add_argument("--out", type=Path, default=PACKAGE.parent.parent / "artifacts" / "wheels")
    arguments = parser.parse_args()
    folder = arguments.out.resolve()
    folder.mkdir(parents=True, exist_ok=True)

    os.chdir(PACKAGE)
    for target in arguments.platforms or PLATFORMS:
        os.environ["CFIELD_WHEEL_PLATFORM"] = this_platform() if target == "this" else target
        wheel = folder / build_wheel(str(folder))
        megabytes = wheel.stat().st_size / 1e6
        print(f"{wheel}: {megabytes:.1f} MB")
        if megabytes > MOST_MEGABYTES:
            sys.exit(f"That is past the limit of {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
