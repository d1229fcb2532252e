"""Runs and plans workflows."""

import importlib.util
import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cfield import _plugins, _tool
from cfield._errors import CFieldWarning, StepError
from cfield._messages import Message
from cfield._request import File, Request, Workflow, default_output
from cfield._results import Plan, Run

_MOST_WARNINGS = 12


def run(
    workflow: Workflow,
    /,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: File | Sequence[File] = (),
    out: File | None = None,
    cache: File | None = None,
    threads: int | None = None,
    executor: str | None = None,
    progress: bool = True,
    **parameters: Any,
) -> Run:
    """Runs a workflow, computing only what is not stored. An interrupt saves the work, and the same call carries on.

    Args:
        workflow: A shipped workflow's name, a file, or a dict with the content of one.
        parameters: As in box="30 um". A list, a range or a 1D array sweeps. A 2D or 3D array is data.
        set: Parameters or options, as in {"gas.integrator": "pgpe"}. Lists in here are values, not sweeps.
        plugins: More plugin files or folders. Decorated functions need not be listed.
        out: The output folder; by default results/WORKFLOW.
        cache: The store of samples and results; by default .cfield.
        threads: By default, all cores.
        executor: "slurm" hands the work to a cluster, and waits for it.
        progress: Whether to show a progress bar.

    Raises:
        InputError: The workflow, a parameter or an input file is wrong.
        StepError: Some steps failed. Its `run` holds the results of the others.
    """
    flags = {"out": out, "cache": cache, "threads": threads, "executor": executor}
    result = _call(["run"], workflow, parameters, set, plugins, flags, progress)
    finished = Run(result["output"], result["cache"])

    failures = [remark for remark in result["remarks"] if remark["severity"] == "failure"]
    if failures:
        raise StepError("\n".join(f"{remark['place']} failed: {remark['text']}" for remark in failures), finished)
    return finished


def plan(
    workflow: Workflow,
    /,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: File | Sequence[File] = (),
    out: File | None = None,
    cache: File | None = None,
    threads: int | None = None,
    executor: str | None = None,
    progress: bool = True,
    **parameters: Any,
) -> Plan:
    """Checks a workflow, and tells what would run and why, with time and disk. It takes the arguments of `run`."""
    flags = {"out": out, "cache": cache, "threads": threads, "executor": executor}
    return Plan(_call(["plan"], workflow, parameters, set, plugins, flags, progress=False))


def submit(
    workflow: Workflow,
    /,
    *,
    set: Mapping[str, Any] | None = None,
    plugins: File | Sequence[File] = (),
    out: File | None = None,
    cache: File | None = None,
    executor: str = "slurm",
    **parameters: Any,
) -> Path:
    """Hands a workflow to a cluster and returns at once, with the folder for `cfield.open` when the jobs are done."""
    flags = {"out": out, "cache": cache, "executor": executor}
    return Path(_call(["run", "--detach"], workflow, parameters, set, plugins, flags, progress=False)["output"])


def _call(
    command: list[str],
    workflow: Workflow,
    parameters: Mapping[str, Any],
    fixed: Mapping[str, Any] | None,
    plugins: File | Sequence[File],
    flags: dict[str, Any],
    progress: bool,
) -> Message:
    """Runs the tool to its last message, and turns its warnings into Python's."""
    request = Request(flags["cache"])
    try:
        request.add(workflow, parameters, fixed or {})
        if isinstance(workflow, Mapping) and flags["out"] is None:
            flags["out"] = default_output(workflow)
        for name, value in flags.items():
            request.add_flag(name, value)
        for path in [plugins] if isinstance(plugins, (str, os.PathLike)) else plugins:
            request.add_flag("plugins", path)
        last, doubts = _follow([*command, *request.arguments], progress)
    finally:
        request.close()

    if last["kind"] == "error":
        # A plugin file that did not load is only a warning to the tool, but is often the cause.
        text = request.explain(last["text"]) + _withdraw_clash(request, last.get("clash"))
        raise _tool.error_from({**last, "text": text}, before=doubts)

    remarks = last.get("remarks", [])
    doubts += [f"{remark['place']}: {remark['text']}" for remark in remarks if remark["severity"] == "warning"]
    if len(doubts) > _MOST_WARNINGS + 1:
        doubts[_MOST_WARNINGS:] = [f"{len(doubts) - _MOST_WARNINGS} more warnings are in run.remarks."]
    for doubt in doubts:
        warnings.warn(doubt, CFieldWarning, stacklevel=3)
    return last


def _follow(arguments: list[str], progress: bool) -> tuple[Message, list[str]]:
    """The tool's last message, and the warnings and notices before it."""
    endings = ("error", "plan") if arguments[0] == "plan" else ("error", "result", "submitted")
    doubts = []
    with _bar(progress) as bar:
        tool = _tool.Tool([*arguments, "--json", "--stop-with-input"])
        try:
            while (message := tool.receive())["kind"] not in endings:
                if message["kind"] == "progress":
                    _show(bar, message)
                elif message["kind"] == "log" and message["level"] != "info":
                    doubts.append(message["text"])
                elif message["kind"] == "log" and not message["routine"]:
                    bar.write(message["text"])
        finally:
            tool.stop()
    return message, doubts


def _bar(shown: bool) -> Any:
    in_notebook = "ipykernel" in sys.modules
    has_widgets = in_notebook and importlib.util.find_spec("ipywidgets")
    tqdm = importlib.import_module("tqdm.notebook" if has_widgets else "tqdm").tqdm
    is_watched = in_notebook or (sys.stderr is not None and sys.stderr.isatty())
    return tqdm(
        total=1,
        bar_format="{percentage:3.0f}% |{bar}| {desc}",
        disable=not shown,
        leave=False,
        delay=0.3,
        miniters=0,
        mininterval=0.5 if is_watched else 5,
    )


def _show(bar: Any, progress: Message) -> None:
    active = progress["active"][:1] if progress["seconds_left"] else []
    bar.set_description_str(", ".join([progress["outlook"], *active]), refresh=False)
    bar.update(max(0, min(progress["fraction"] or 0, 0.99) - bar.n))


def _withdraw_clash(request: Request, name: str | None) -> str:
    """Forgets a function that has another plugin's name, or it would spoil every later run in this notebook."""
    if name in request.saved_functions and name in _plugins.registry:
        del _plugins.registry[name]
        return f"\nYour function '{name}' is no longer a plugin. Define it again under another name."
    return ""
