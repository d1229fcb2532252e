"""For each kind of plugin, turns a request into arguments, and what the function returns into a reply."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from cfield._data import FringeProfile, Inputs, Sample, gas_from, positions
from cfield._errors import NotApplicable
from cfield._messages import Message
from cfield._worker.returned import WrongResult, flatten, real_array

# As many as the tool draws.
_MODEL_POINTS = 200


@dataclass(frozen=True)
class Call:
    function: Callable[..., Any]
    request: Message
    options: dict[str, Any]
    extras: list[str]
    ask: Callable[[Message], Message]

    def __call__(self, *inputs: Any, **offered: Any) -> Any:
        if "rng" in self.extras:
            # A stream for each sample, whichever worker measures it; and the same for all replicas of a step.
            offered["rng"] = np.random.default_rng([self.request["seed"], self.request.get("index", 0)])
        return self.function(*inputs, **self.options, **{name: offered[name] for name in self.extras})


def _on_sample(call: Call) -> Any:
    request = call.request

    def ask(need: Message) -> Message:
        if not is_current:
            raise RuntimeError("a sample cannot be kept for later: each call must depend on its own sample alone")
        return call.ask(need)

    values = request["psi"] if "psi" in request else request["image"]
    labels = {name: request[name] for name in ("index", "shot", "name")}
    labels["time"] = None if request["time"] is None else float(request["time"])
    is_current = True
    result = call(Sample(values, gas_from(request["gas"]), _ask=ask, **labels))
    is_current = False
    return result


def _source(call: Call) -> Message:
    result = _on_sample(call)
    values, box = result if isinstance(result, tuple) and len(result) == 2 else (result, None)
    if np.ndim(values) != 2 or min(np.shape(values)) < 2:
        raise WrongResult(f"must return a field or an image [y, x], not {type(values).__name__} {np.shape(values)}.")

    reply: Message = dict(zip(("rows", "columns"), np.shape(values)))
    if np.iscomplexobj(values):
        if box is not None or np.shape(values) != np.shape(call.request.get("psi", ())):
            raise WrongResult("returned a complex field, which must lie on the grid of sample.psi.")
        return {**reply, "real": real_array(values.real, "ψ"), "imaginary": real_array(values.imag, "ψ")}

    if box is not None:
        sides = _filling(box, "the field of view", (2,))
        if not (np.isfinite(sides) & (sides > 0)).all():
            raise WrongResult(f"returned the field of view {box}, where two lengths in µm are needed.")
        reply["box"] = sides.tolist()
    return {**reply, "real": real_array(values, "the image")}


def _observable(call: Call) -> Message:
    reply = flatten(_on_sample(call), call.request["plugin"])
    for table in reply["tables"]:
        if len(table["columns"]) == 1:
            name = table["columns"][0]
            raise WrongResult(
                f'returned the curve \'{name}\' with no axis. Put one first: {{"r [um]": r, "{name}": …}}'
            )
    return reply


def _step(call: Call) -> Message:
    gas = call.request["gas"]
    return flatten(call(Inputs(call.ask, gas and gas_from(gas))), call.request["plugin"])


def _fitter(call: Call) -> Message:
    request, gas = call.request, call.request["gas"]
    fitted_range = request["x"][0], request["x"][-1]
    result = call(request["x"], request["y"], errors=request["errors"], gas=gas and gas_from(gas))

    model = None
    if isinstance(result, Mapping):
        result = dict(result)
        if callable(result.get("model")):
            model = result.pop("model")
        if np.shape(result.get("range", ())) == (2,):
            fitted_range = result.pop("range")
    reply = flatten(result, request["plugin"])
    if reply["tables"]:
        name = reply["tables"][0]["columns"][0]
        raise WrongResult(f"returned an array for '{name}'. A fit gives single numbers, and a function as \"model\".")

    if model is not None and not request["replica"]:
        x = np.linspace(min(fitted_range), max(fitted_range), _MODEL_POINTS)
        reply.update(model_x=x, model_y=_filling(model(x), "the model", x.shape))
    return reply


def _potential(call: Call) -> Message:
    x, y = np.meshgrid(call.request["x"], call.request["y"])
    return {"values": _filling(call(x, y, t=float(call.request["t"])), "the potential", x.shape)}


def _term(call: Call) -> Message:
    psi = call.request["psi"]
    x, y = np.meshgrid(call.request["x"], call.request["y"])
    result = call(psi, x, y, t=float(call.request["t"]))
    if not (isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0]) == 0):
        raise WrongResult("must return two things: the energy of the whole field in nK, and the array δE/δψ*.")
    return {"energy": real_array([np.real_if_close(result[0])], "the energy"), **_field(result[1], "δE/δψ*", psi.shape)}


def _action(call: Call) -> Message:
    psi, gas = call.request["psi"], gas_from(call.request["gas"])
    x, y = np.meshgrid(*map(positions, gas.origin, gas.box, psi.shape[::-1]))
    after = call(psi, x, y, gas=gas)
    if np.shape(after) == psi.shape and not np.isfinite(after).all():
        raise WrongResult("returned a field that is not finite everywhere.")
    return _field(after, "the field", psi.shape)


def _field(values: Any, what: str, shape: tuple[int, ...]) -> Message:
    if np.shape(values) != shape:
        raise WrongResult(f"returned the shape {np.shape(values)} for {what}, where that of psi, {shape}, is needed.")
    return {"real": real_array(np.real(values), what), "imaginary": real_array(np.imag(values), what)}


def _fringe_fitter(call: Call) -> Message:
    image = call.request["image"]
    rows, columns = image.shape
    profile = call(image, np.arange(columns) * float(call.request["dx"]), np.arange(rows) * float(call.request["dz"]))
    if not isinstance(profile, FringeProfile):
        raise WrongResult(f"must return a cfield.FringeProfile, not {type(profile).__name__}.")

    reply: Message = {name: float(getattr(profile, name)) for name in ("spacing", "centre", "width")}
    if not np.isfinite(list(reply.values())).all() or reply["spacing"] <= 0 or reply["width"] <= 0:
        raise NotApplicable(f"'{call.request['plugin']}' found no fringe spacing or no envelope")
    for name in ("contrast", "phase") if profile.noise is None else ("contrast", "phase", "noise"):
        reply[name] = _filling(getattr(profile, name), f"the {name}", (columns,))
    return reply


def _dislocation_detector(call: Call) -> Message:
    request = call.request
    x = np.arange(len(request["phase"])) * float(request["dx"])
    known = {name: request.get(name) for name in ("contrast", "phase", "spacing", "centre", "width", "noise")}
    found: Any = call(FringeProfile(x, **known))  # type: ignore[arg-type]
    places = real_array(found, "the dislocations").ravel()
    if (places.size and np.asarray(found).dtype == bool) or not np.isfinite(places).all():
        raise WrongResult("must return finite positions in µm, as in profile.x[is_dislocation].")
    return {"positions": places}


def _filling(value: Any, what: str, shape: tuple[int, ...]) -> Any:
    """An array of this shape, which one number may fill."""
    array = real_array(value, what)
    if array.shape not in (shape, ()):
        raise WrongResult(f"returned the shape {array.shape} for {what}, where {shape} is needed.")
    return np.broadcast_to(array, shape)


BY_KIND: dict[str, Callable[[Call], Message]] = {
    "observable": _observable,
    "source": _source,
    "step": _step,
    "fitter": _fitter,
    "potential": _potential,
    "term": _term,
    "action": _action,
    "fringe_fitter": _fringe_fitter,
    "dislocation_detector": _dislocation_detector,
}

# The other kinds serve another step, so have no result of their own to carry a warning. Theirs are printed.
WITH_RESULTS = ("observable", "step", "fitter")
