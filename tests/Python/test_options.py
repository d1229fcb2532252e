"""Options, help and the schema come from a function's signature and docstring."""

import json
from pathlib import Path
from typing import Annotated

import pytest
from support import command, with_gas

import cfield

PLUGIN = '''
from __future__ import annotations
from typing import Annotated, Literal
import cfield

@cfield.observable(name="ring-density")
def ring(
    sample,
    radius: Annotated[float, cfield.Option("um", positive=True, max=50)],
    edge: Literal["hard", "soft"] = "soft",
    bins=8,
):
    """Measures the density
    on a ring.

    Args:
        radius: The ring's radius,
            from the middle.
        edge (str): how it ends.

    Parameters
    ----------
    bins : int
        The number of sectors.
    """
'''  # noqa: E501


def test_help_and_the_schema_describe_the_function():
    Path("mine").mkdir()
    Path("mine/rings.py").write_text(PLUGIN)
    Path("mine/script.py").write_text("import cfield\nopen('script-ran', 'w')")

    help = command("plugins", "ring-density", "--plugins", "mine")
    schema = json.loads(command("schema", "--plugins", "mine/rings.py"))["definitions"]["plugin.ring-density"]

    assert "(observable, from " in help and "Measures the density on a ring." in help
    assert "radius: number with a unit like um, above 0, at most 50 um; required" in help
    assert "The ring's radius, from the middle." in help and "How it ends." in help
    assert "edge: hard or soft; default soft" in help and "The number of sectors." in help
    assert schema["properties"]["bins"]["default"] == 8
    assert not Path("script-ran").exists()


def test_options_are_checked_before_anything_runs():
    Path("rings.py").write_text(PLUGIN)
    step = {"use": "ring-density", "of": "gas", "radius": "1 mm", "edge": "sofft", "bin": 2}

    with pytest.raises(cfield.InputError) as raised:
        cfield.plan(with_gas(ring=step), plugins="rings.py")

    for part in ("past the limit of 50 um", "Did you mean 'soft'?", "Did you mean 'bins'?"):
        assert part in str(raised.value)


def test_a_missing_interpreter_and_a_file_that_does_not_load_are_named():
    Path("rings.py").write_text(PLUGIN)
    Path("script.py").write_text(PLUGIN + "cfield.run('quickstart')")

    missing = command("plugins", "ring-density", "--plugins", "rings.py", code=2, CFIELD_PYTHON="/no/python")
    with pytest.raises(cfield.InputError, match="(?s)script.py did not load.*must not start one"):
        cfield.plan(with_gas(ring={"use": "ring-density", "of": "gas"}), plugins="script.py")

    assert "the Python interpreter '/no/python' cannot be started" in missing


def untyped(sample, width):
    pass


def reserved(sample, seed: int = 1):
    pass


def unsupported(sample, weights: dict):
    pass


def infinite(sample, limit: Annotated[float, "um"] = float("inf")):
    pass


def without_sample():
    pass


@pytest.mark.parametrize(
    "function, message",
    [
        (untyped, "'width' of 'untyped' needs a type or a default"),
        (reserved, "take a parameter 'rng'"),
        (unsupported, "cannot have the type dict"),
        (infinite, "For no limit, use None"),
        (without_sample, r"needs a function like without_sample\(sample"),
    ],
)
def test_a_mistake_in_a_signature_shows_at_once(function, message):
    with pytest.raises(TypeError, match=message):
        cfield.observable(function)
