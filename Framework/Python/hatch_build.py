"""Publishes the tool with its own .NET runtime into the wheel. It needs the .NET SDK and the whole repository.

CFIELD_WHEEL_PLATFORM chooses a platform other than this machine's, and CFIELD_WHEEL_CONFIGURATION a build
configuration other than Release.
"""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Each of .NET's platforms with its wheel tag, which names the oldest system that the native libraries load on.
PLATFORMS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "win-x64": "win_amd64",
    "osx-arm64": "macosx_12_0_arm64",
    "osx-x64": "macosx_12_0_x86_64",
}


def this_platform() -> str:
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    processor = platform.machine().lower()
    return f"{system}-" + {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(processor, processor)


def publish(project: Path, target: str, folder: Path) -> None:
    dotnet = shutil.which("dotnet")
    if dotnet is None or not project.is_dir():
        sys.exit("Building cfield needs the .NET 10 SDK and the whole repository. A ready-made wheel needs neither.")
    configuration = os.environ.get("CFIELD_WHEEL_CONFIGURATION", "Release")
    options = ["--runtime", target, "--self-contained", "--configuration", configuration, "--output", str(folder)]
    subprocess.run([dotnet, "publish", str(project), *options, "--nologo", "--disable-build-servers"], check=True)

    # Plugins bring native libraries for every platform. That of macOS serves both processors.
    for native in list(folder.glob("plugins/*/runtimes/*")):
        if native.name not in (target, target.split("-")[0]):
            shutil.rmtree(native)

    # Tracing needs LTTng, which manylinux does not promise.
    (folder / "libcoreclrtraceptprovider.so").unlink(missing_ok=True)
    copy_notices(folder)


def copy_notices(folder: Path) -> None:
    """The licence and notice files of every package that the tool or a plugin lists, the runtime among them."""
    packages = Path(os.environ.get("NUGET_PACKAGES") or Path.home() / ".nuget" / "packages")
    for listing in folder.rglob("*.deps.json"):
        for library in json.loads(listing.read_text(encoding="utf-8"))["libraries"]:
            name, version = library.removeprefix("runtimepack.").lower().split("/")
            for file in (packages / name / version).glob("*"):
                if any(word in file.name.upper() for word in ("LICENSE", "NOTICE")) and file.is_file():
                    (folder / "notices" / name).mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, folder / "notices" / name / file.name)


class ToolHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="cfield-wheel-")
        if version == "editable":
            return  # It uses the tool that CFIELD_HOME names.

        target = os.environ.get("CFIELD_WHEEL_PLATFORM") or this_platform()
        if target not in PLATFORMS:
            sys.exit(f"There is no cfield for {target}. The platforms are {', '.join(PLATFORMS)}.")
        publish(Path(self.root).parent / "CField.Cli", target, Path(self.scratch.name))
        build_data["force_include"][self.scratch.name] = "cfield/_bin"
        for name in ("LICENSE", "THIRD-PARTY-NOTICES.md"):
            build_data["extra_metadata"][str(Path(self.root).parent.parent / name)] = name
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{PLATFORMS[target]}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
