"""How runs and plans look in a notebook."""

from __future__ import annotations

import base64
import html
import math
import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas

    from cfield._results import Figure, Run

# Where a figure has several files, the last of these is shown.
IMAGE_TYPES = {".svg": "image/svg+xml", ".png": "image/png", ".apng": "image/apng", ".gif": "image/gif"}

# A notebook keeps its output in its file, so a large study shows only the first of its figures.
_MOST_FIGURE_BYTES = 8_000_000
_MOST_ROWS = 60
_MOST_POINTS_ACROSS = 6
_MOST_REMARKS = 12
_UNIT_AND_ERROR = r"(_(per|nK|um|ms|Hz|rad|u)\d?)*(_err)?"


def _with_errors(table: pandas.DataFrame) -> tuple[pandas.DataFrame, dict[str, Any]]:
    """The table with each estimate and its _err twin in one cell, and how to print it. A wide one goes on its side."""
    import pandas

    cells = {}
    for heading in table.columns:
        if not (heading.endswith("_err") and heading.removesuffix("_err") in table):
            errors = table.get(heading + "_err", [math.nan] * len(table))
            cells[heading] = [_cell(value, error) for value, error in zip(table[heading], errors)]
    shown = pandas.DataFrame(cells)
    if len(table) <= _MOST_POINTS_ACROSS and len(table) < len(cells):
        return shown.T, {"header": False}
    return shown, {"index": False, "max_rows": _MOST_ROWS}


def summary_as_text(summary: pandas.DataFrame) -> str:
    shown, layout = _with_errors(summary)
    return "" if shown.empty else str(shown.to_string(**layout))


def run_as_html(run: Run) -> str:
    parts = [f"<h3>{html.escape(run.name)}</h3>"]
    if not run.summary.empty:
        whole = _table_as_html(run.summary)
        if headline := _headline(run):
            whole = f"{_table_as_html(run.summary[headline])}<details><summary>All values</summary>{whole}</details>"
        parts.append(whole)

    doubts = run.remarks[run.remarks["severity"] != "note"].head(_MOST_REMARKS)
    for severity, place, text in zip(doubts["severity"], doubts["place"], doubts["text"]):
        remark = html.escape(f"{place}: {text}")
        parts.append(f'<p style="white-space: pre-wrap"><b>{html.escape(severity)}</b> {remark}</p>')

    room, left_out = _MOST_FIGURE_BYTES, []
    for name, figure in run.figures.items():
        if len(figure.content) > room:
            left_out.append(name)
            continue
        room -= len(figure.content)
        parts.append(figure_as_html(figure))
    if left_out:
        parts.append(f"<p>More figures are in <code>.figures</code>: {html.escape(', '.join(left_out))}.</p>")

    parts.append(f"<p>Tables: {html.escape(', '.join(run.tables))}. Files: {html.escape(str(run.folder))}</p>")
    return "\n".join(parts)


def _table_as_html(table: pandas.DataFrame) -> str:
    shown, layout = _with_errors(table)
    return f'<div style="overflow-x: auto; white-space: nowrap">{shown.to_html(border=0, **layout)}</div>'


def _headline(run: Run) -> list[str]:
    """The headings of the swept parameters and of the columns that the report leads with; none if it names none."""
    workflow = run.provenance["workflow"]
    reports = [step for step in workflow["steps"].values() if str(step.get("use")).endswith("-report")]
    names = [name for report in reports if isinstance(report.get("columns"), list) for name in report["columns"]]
    swept = [name for task in run.provenance["tasks"] for name in task["point"]]
    patterns = [re.escape(str(name)) + _UNIT_AND_ERROR for name in dict.fromkeys(swept + names) if names]
    headings = [heading for pattern in patterns for heading in run.summary.columns if re.fullmatch(pattern, heading)]
    return list(dict.fromkeys(headings))


def figure_as_html(figure: Figure) -> str:
    name = html.escape(figure.name)
    source = f"data:{IMAGE_TYPES[figure.suffix]};base64,{base64.b64encode(figure.content).decode()}"
    return f'<img src="{source}" alt="{name}" title="{name}" style="width: 640px; max-width: 100%">'


def plan_as_html(name: str, totals: str, steps: pandas.DataFrame) -> str:
    table = steps.to_html(border=0, formatters={"core_seconds": "{:.1f}".format, "bytes": "{:,.0f}".format})
    return f"<p><b>{html.escape(name)}</b>: {html.escape(totals)}</p>\n{table}"


def _cell(value: Any, error: float) -> str:
    """The value to the second digit of its error."""
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return ""
    if not error > 1e-9 * abs(value):
        return f"{value:.6g}"
    decimals = 1 - math.floor(math.log10(error))
    if decimals > 8:
        return f"{value:.4g} ± {error:.2g}"
    return f"{round(value, decimals):.{max(decimals, 0)}f} ± {round(error, decimals):.{max(decimals, 0)}f}"
