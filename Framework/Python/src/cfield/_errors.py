"""What can go wrong."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cfield._results import Run


class CFieldError(Exception):
    """The tool could not do what was asked. The message is the tool's own."""


class InputError(CFieldError, ValueError):
    """The workflow, a parameter or an input file is wrong. A plugin may raise it too, which ends the run."""


class StepError(CFieldError):
    """Steps failed. All others were done, and `run` holds what they gave."""

    def __init__(self, message: str, run: Run | None = None) -> None:
        super().__init__(message)
        self.run = run


class NotApplicable(Exception):
    """Raise this in a plugin that has no answer for its input, with the reason. The run still succeeds."""


class CFieldWarning(UserWarning):
    """A reason to doubt a result."""
