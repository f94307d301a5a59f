"""The discrete Vlasov-Poisson and Vlasov-Maxwell equations in up to 3D3V, with dense matrices along each axis.

The state is a list. It has C[mode_x, mode_y, mode_z, x, y, z] for each species, with only the axes that exist,
and then, under Maxwell's equations, E[component, x, y, z] and B likewise.
"""

import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import operators
from .steps import State, midpoint_step, runge_kutta_step
from .tables import Array, Row

CYCLIC = [(0, 1, 2), (1, 2, 0), (2, 0, 1)]


@dataclass(frozen=True)
class Species:
    charge: float
    mass: float
    density: float
    modes: list[int]
    thermal_speed: list[float]
    drift: list[float]
    perturbation: list[dict[str, Any]]


@dataclass(frozen=True)
class Case:
    """The keys of a vlaskew configuration that this solver knows. The outputs are always taken at every step."""

    formulation: str
    species: list[Species]
    length: list[float]
    points: list[int]
    order: int
    step: float
    end: float
    integrator: str
    model: str = "poisson"
    light_speed: float = 0
    external_magnetic: Sequence[float] = (0, 0, 0)
    initial_magnetic: Sequence[float | str] = (0, 0, 0)


def read_case(path: Path) -> Case:
    keys = tomllib.loads(path.read_text())
    species = [Species(**table) for table in keys["species"].values()]
    return Case(keys["formulation"], species, **keys["space"], **keys["time"], **keys.get("field", {}))


def along(matrix: Array, array: Array, axis: int) -> Array:
    """Applies a matrix along one axis of an array."""
    return np.moveaxis(np.tensordot(matrix, array, (1, axis)), 0, axis)


def hermite_functions(modes: int, xi: Array) -> Array:
    psi = np.zeros((modes + 1, len(xi)))  # The spare last row is the zero that the recurrence reads as psi[-1].
    psi[0] = np.pi**-0.25 * np.exp(-(xi**2) / 2)
    for n in range(1, modes):
        psi[n] = np.sqrt(2 / n) * xi * psi[n - 1] - np.sqrt((n - 1) / n) * psi[n - 2]
    return psi[:modes]


class Basis:
    """The default Hermite basis on one velocity axis of one species."""

    def __init__(self, modes: int, drift: float, thermal_speed: float, square_root: bool) -> None:
        scale = thermal_speed * (np.sqrt(2) if square_root else 1)
        self.velocity = operators.velocity_matrix(modes, drift, scale)
        self.acceleration = operators.acceleration_matrix(modes, scale)
        self.moments = [operators.moment_weights(modes, drift, scale, power, square_root) for power in range(3)]
        # The coefficients of the Maxwellian of unit density, by the trapezoidal rule.
        xi = np.arange(-1920, 1921) / 64
        f = np.exp(-0.5 * (scale * xi / thermal_speed) ** 2) / (np.sqrt(2 * np.pi) * thermal_speed)
        self.maxwellian = hermite_functions(modes, xi) @ (np.sqrt(f) if square_root else f) / 64


class Equations:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.square_root = case.formulation == "sqrt"
        self.maxwell = case.model == "maxwell"
        self.space_axes, self.velocity_axes = len(case.points), len(case.species[0].modes)
        self.spacings = np.divide(case.length, case.points)
        self.derivatives = [
            operators.central_difference(points, spacing, case.order)
            for points, spacing in zip(case.points, self.spacings, strict=True)
        ]
        # The eigenvalues of minus the discrete Laplacian, and the inverses of those that are not zero.
        squares = sum(np.ix_(*[abs(np.fft.fft(matrix[:, 0])) ** 2 for matrix in self.derivatives]))
        self.inverse_laplacian = np.where(squares > 1e-20, 1 / np.maximum(squares, 1e-20), 0)
        self.bases = [
            [Basis(*axis, self.square_root) for axis in zip(s.modes, s.drift, s.thermal_speed, strict=True)]
            for s in case.species
        ]

    def initial_state(self) -> State:
        case, indices = self.case, np.indices(self.case.points)
        state = []
        for species, bases in zip(case.species, self.bases, strict=True):
            density = np.full(case.points, float(species.density))
            for wave in species.perturbation:
                phase = np.tensordot(2 * np.pi * np.divide(wave["mode"], case.points), indices, 1)
                density += species.density * wave["amplitude"] * np.cos(phase)
            coefficients = np.sqrt(density) if self.square_root else density
            for basis in reversed(bases):
                coefficients = np.multiply.outer(basis.maxwellian, coefficients)
            state.append(coefficients)
        if not self.maxwell:
            return state
        # The expressions in the configurations are also valid Python.
        names = {"pi": np.pi, "sin": np.sin, "cos": np.cos}
        names |= {"xyz"[i]: spacing * indices[i] for i, spacing in enumerate(self.spacings)}
        magnetic = np.array([eval(str(text), names) + np.zeros(case.points) for text in case.initial_magnetic])
        return [*state, self.electrostatic_field(state), magnetic]

    def derivative(self, axis: int, array: Array) -> Array:
        """Along an axis of space, which are the last of any array. It is zero along an axis that does not exist."""
        if axis >= self.space_axes:
            return np.zeros_like(array)
        return along(self.derivatives[axis], array, array.ndim - self.space_axes + axis)

    def curl(self, field: Array) -> Array:
        return np.array([self.derivative(j, field[k]) - self.derivative(k, field[j]) for _, j, k in CYCLIC])

    def moment(self, state: State, weights: list[float], axis: int = 0, power: int = 0) -> Array:
        """The integral of v[axis]^power f over velocity at every point, summed over species with these weights."""
        total = np.zeros(self.case.points)
        for weight, bases, coefficients in zip(weights, self.bases, state, strict=False):
            result = coefficients
            for i in reversed(range(self.velocity_axes)):
                factor = bases[i].moments[power if i == axis else 0]
                result = along(factor, result, i) if self.square_root else np.tensordot(factor, result, (0, i))
            if self.square_root:
                result = (coefficients * result).sum(tuple(range(self.velocity_axes)))
            total += weight * result
        return total

    def electrostatic_field(self, state: State) -> Array:
        charge = self.moment(state, [species.charge for species in self.case.species])
        potential = np.fft.ifftn(self.inverse_laplacian * np.fft.fftn(charge)).real
        return np.array([-self.derivative(i, potential) for i in range(3)])

    def fields(self, state: State) -> tuple[Array, Array]:
        """The self-consistent E and B."""
        if self.maxwell:
            return state[-2], state[-1]
        electric = self.electrostatic_field(state)
        return electric, np.zeros_like(electric)

    def rate(self, state: State) -> State:
        electric, magnetic = self.fields(state)
        b = [own + external for own, external in zip(magnetic, self.case.external_magnetic, strict=True)]
        rates = []
        for species, bases, c in zip(self.case.species, self.bases, state, strict=False):
            vc = [along(basis.velocity, c, i) for i, basis in enumerate(bases)]
            vc += [np.zeros_like(c)] * (3 - len(vc))
            rate = np.zeros_like(c)
            for i in range(self.space_axes):
                rate -= self.derivative(i, vc[i])
            for i, j, k in CYCLIC[: self.velocity_axes]:
                force = electric[i] * c + vc[j] * b[k] - vc[k] * b[j]
                rate += species.charge / species.mass * along(bases[i].acceleration, force, i)
            rates.append(rate)
        if self.maxwell:
            current = np.zeros_like(electric)
            for i in range(self.velocity_axes):
                current[i] = self.moment(state, [species.charge for species in self.case.species], i, 1)
            rates += [self.case.light_speed**2 * self.curl(magnetic) - current, -self.curl(electric)]
        return rates

    def diagnostics(self, state: State) -> Row:
        """The totals over the box, without the components of the field that these dimensions keep at zero."""
        cell, masses = self.spacings.prod(), [species.mass for species in self.case.species]
        electric, magnetic = self.fields(state)
        velocity_axes = range(self.velocity_axes)
        row = {"kinetic_energy": cell / 2 * sum(self.moment(state, masses, i, 2).sum() for i in velocity_axes)}
        for i in velocity_axes if self.maxwell else range(self.space_axes):
            row[f"electric_energy_{'xyz'[i]}"] = cell / 2 * np.sum(electric[i] ** 2)
        for i, j, k in CYCLIC:
            if self.maxwell and j in velocity_axes and k in velocity_axes:
                row[f"magnetic_energy_{'xyz'[i]}"] = cell / 2 * self.case.light_speed**2 * np.sum(magnetic[i] ** 2)
        for i in velocity_axes:
            row[f"momentum_{'xyz'[i]}"] = cell * self.moment(state, masses, i, 1).sum()
        return row


def history(configuration: Path) -> Iterator[Row]:
    case = read_case(configuration)
    equations = Equations(case)
    advance = {"midpoint": midpoint_step, "rk4": runge_kutta_step}[case.integrator]
    state = equations.initial_state()
    for step in range(round(case.end / case.step) + 1):
        if step > 0:
            state = advance(equations.rate, state, case.step)
        yield {"time": step * case.step, **equations.diagnostics(state)}
