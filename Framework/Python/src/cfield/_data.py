"""What plugins receive and return. Lengths are in µm, energies in nK and times in ms."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cfield._errors import NotApplicable
from cfield._messages import Message

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]


@dataclass(frozen=True)
class Gas:
    """What is known of the gas behind the samples. For your own files, much of it may be None.

    `mu` is the chemical potential of the whole gas, as a workflow gives it. `mu_C`, also called `chemical_potential`,
    is that of the c-field alone. In a uniform, warm gas it is μ − 2g·n_I.
    """

    box: tuple[float, float]
    """The sides along x and y, in µm."""
    origin: tuple[float, float] = (0.0, 0.0)
    """The position of the first grid point: (0, 0), or −box/2 with a potential."""
    periodic: bool = True
    mass: float | None = None
    """The atom's mass, in u."""
    energy_unit: float | None = None
    """ħ²/(m·µm²·k_B) in nK. Divide an energy by it to work with ħ = m = k_B = 1."""
    time_unit: float | None = None
    """m·µm²/ħ in ms."""
    g: float | None = None
    """The dimensionless coupling."""
    temperature: float | None = None
    """In nK."""
    chemical_potential: float | None = None
    """μ_C, in nK. The whole gas's is `mu`."""
    cutoff: float | None = None
    """In 1/µm; None on a lattice."""
    density: float | None = None
    """The mean total density, with the atoms above the cutoff, in 1/µm²."""
    c_field_density: float | None = None
    """The mean of |ψ|², in 1/µm²."""
    thermal_wavelength: float | None = None
    """In µm."""
    healing_length: float | None = None
    """In µm."""
    mu: float | None = None
    """The whole gas's chemical potential, in nK."""

    @property
    def mu_C(self) -> float | None:
        """The c-field's chemical potential, in nK."""
        return self.chemical_potential


def gas_from(described: Message) -> Gas:
    known: Message = {name: _with_floats(described[name]) for name in Gas.__dataclass_fields__}
    return Gas(**known)


def _with_floats(value: Any) -> Any:
    """JSON writes 150.0 as 150."""
    if isinstance(value, list):
        return tuple(float(item) for item in value)
    return value if value is None or isinstance(value, bool) else float(value)


def positions(origin: float, side: float, points: int) -> Real:
    """The grid points along one side of the box."""
    return origin + side * np.arange(points, dtype=np.float64) / points


def wave_numbers(side: float, points: int) -> Real:
    """The wave numbers along one side of the box, in rising order."""
    return 2 * np.pi / side * (np.arange(points, dtype=np.float64) - points // 2)


class Modes(NamedTuple):
    """A field as plane waves: ψ = Σ c·exp(i·kx·x + i·ky·y)/√(Lx·Ly), with x and y counted from the first grid point."""

    amplitudes: Complex
    """c, so that |c|² is a number of atoms."""
    kx: Real
    ky: Real


@dataclass(frozen=True, eq=False)
class Sample:
    """One field or image, as an observable sees it."""

    values: NDArray[Any] = field(repr=False)
    """The field or the image, whichever this is."""
    gas: Gas
    index: int = 0
    """Its place among the samples of its step, from 0."""
    time: float | None = None
    """In ms; None unless the samples follow one another in real time."""
    shot: int = 0
    """The shot of an experiment that it belongs to."""
    name: str | None = None
    """Its file's name, if it came from one."""
    _ask: Callable[[Message], Message] | None = field(default=None, repr=False)

    @classmethod
    def of(cls, psi: ArrayLike, box: float | tuple[float, float], **gas: Any) -> Sample:
        """A sample from a field psi[y, x] in a box of this side in µm, to try an observable on."""
        sides = box if isinstance(box, tuple) else (box, box)
        return cls(np.asarray(psi, dtype=np.complex128), Gas(sides, **gas))

    @property
    def psi(self) -> Complex:
        """ψ[y, x] in 1/µm, so that |ψ|² is the c-field's density. `density` is the whole gas's."""
        if not np.iscomplexobj(self.values):
            raise NotApplicable("it needs a field, and these samples are images")
        return self.values

    @property
    def image(self) -> Real:
        """The image [y, x], or [z, x] for fringes seen from the side."""
        if np.iscomplexobj(self.values):
            raise NotApplicable("it needs images; the steps 'camera' and 'interference' make them from fields")
        return self.values

    @property
    def modes(self) -> Modes:
        """The plane waves inside the cutoff, or all that the grid holds."""
        reply = self._part("modes")
        return Modes(reply["amplitudes"], reply["kx"], reply["ky"])

    @property
    def density(self) -> Real:
        """The whole gas's density [y, x] in 1/µm²: |ψ|² with the I-region, or the image."""
        if self._ask is None:
            return np.asarray(abs(self.values) ** 2 if np.iscomplexobj(self.values) else self.values)
        return np.asarray(self._part("density")["density"])

    @property
    def atoms(self) -> float:
        """All atoms, with the thermal ones outside the box of a trapped gas."""
        if self._ask is None:
            return float(self.density.sum() * self.dx * self.dy)
        atoms = self._part("density")["atoms"]
        return np.nan if atoms is None else float(atoms)

    @property
    def momentum(self) -> Real:
        """The whole gas's n(k)[ky, kx] in µm², so that ∫ n(k) d²k counts atoms."""
        return np.asarray(self._part("momentum")["momentum"])

    @property
    def kx(self) -> Real:
        """The wave number of each column of `momentum`, in 1/µm."""
        return wave_numbers(self.gas.box[0], self.values.shape[1])

    @property
    def ky(self) -> Real:
        """The wave number of each row of `momentum`, in 1/µm."""
        return wave_numbers(self.gas.box[1], self.values.shape[0])

    @property
    def x(self) -> Real:
        """The position of each column, in µm."""
        return positions(self.gas.origin[0], self.gas.box[0], self.values.shape[1])

    @property
    def y(self) -> Real:
        """The position of each row, in µm."""
        return positions(self.gas.origin[1], self.gas.box[1], self.values.shape[0])

    @property
    def dx(self) -> float:
        return self.gas.box[0] / self.values.shape[1]

    @property
    def dy(self) -> float:
        return self.gas.box[1] / self.values.shape[0]

    def _part(self, name: str) -> Message:
        if self._ask is None:
            raise NotApplicable(f"only a sample in a run has {name}")
        reply = self._ask({"name": name})
        if reply["kind"] == "missing":
            raise NotApplicable(reply["text"])
        return reply


@dataclass(frozen=True, eq=False)
class FringeProfile:
    """Fringes G(z)·[1 + c(x)·cos(2π(z − centre)/spacing + θ(x))], with NaN in the columns that hold no atoms."""

    x: Real
    """The position of each column of the image, in µm."""
    contrast: Real
    """c(x)."""
    phase: Real
    """θ(x), in radians."""
    spacing: float
    """In µm."""
    centre: float
    """The centre of the envelope G, in µm from the first row."""
    width: float
    """The envelope's standard deviation, in µm."""
    noise: Real | None = None
    """For each column, the standard error of the real or the imaginary part of c·exp(iθ), if it is known."""


class Inputs:
    """The results that a step works on, by name: `inputs["alpha"]` is a number, and `inputs["k"]` a column.

    With "over", each gains a first index, which counts the sweep points. Where a name is ambiguous, write "STEP.NAME"
    or "TABLE.NAME". Numbers of steps further upstream, and swept parameters, are found too.
    """

    def __init__(self, ask: Callable[[Message], Message], gas: Gas | None) -> None:
        self._ask = ask
        self._gas = gas
        self._known: dict[tuple[str, str], Any] = {}

    @classmethod
    def of(cls, values: Mapping[str, ArrayLike], gas: Gas | None = None) -> Inputs:
        """Inputs without errors, to try a step on."""
        inputs = cls(lambda need: {"kind": "missing", "text": f"The inputs have no '{need['name']}'."}, gas)
        for name, value in values.items():
            inputs._known[name, "value"] = np.array(value, dtype=np.float64)[()]
            inputs._known[name, "error"] = np.zeros(np.shape(value))[()]
        return inputs

    @property
    def gas(self) -> Gas:
        """The gas of the nearest source upstream; with "over", that of the first point. Its numbers have no errors."""
        if self._gas is None:
            raise NotApplicable("it needs a gas upstream")
        return self._gas

    def __getitem__(self, name: str) -> Any:
        return self._find(name, "value")

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    # Without this, Python would try to iterate with whole numbers as names.
    __iter__ = None

    def get(self, name: str, default: Any = None) -> Any:
        try:
            return self[name]
        except KeyError:
            return default

    def error(self, name: str) -> Any:
        """The standard error, for use as a weight. It is the same for every jackknife replica."""
        return self._find(name, "error")

    def _find(self, name: str, part: str) -> Any:
        if (name, part) not in self._known:
            reply = self._ask({"name": str(name), "part": part})
            if reply["kind"] == "missing":
                raise KeyError(reply["text"])
            self._known[name, part] = reply["values"].reshape(reply["shape"])[()]
        return self._known[name, part]
