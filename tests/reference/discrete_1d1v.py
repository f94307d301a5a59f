"""The discrete Vlasov-Poisson equations in 1D1V, under the implicit midpoint rule, solved to round-off.

It is plain and slow: dense matrices, a dense pseudoinverse for the field, and Anderson mixing for each step.
The state is C[mode, point], with the modes of all species one after another.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from . import operators
from .tables import Array, Row


@dataclass(frozen=True)
class Species:
    """A Maxwellian whose density is perturbed by the factor 1 + amplitude cos(2 pi mode x / length)."""

    amplitude: float
    charge: float = -1
    mass: float = 1
    density: float = 1
    drift: float = 0
    thermal_speed: float = 1


@dataclass(frozen=True)
class Case:
    length: float
    species: tuple[Species, ...]
    end: float
    every: float
    step: float = 0.01
    mode: int = 1
    points: int = 100
    order: int | Literal["fourier"] = 2
    modes: int = 101
    square_root: bool = False


class Basis:
    """The default Hermite basis of one species, and that species' rows of the state."""

    def __init__(self, case: Case, index: int) -> None:
        self.species = species = case.species[index]
        self.rows = slice(index * case.modes, (index + 1) * case.modes)
        self.scale = species.thermal_speed * (np.sqrt(2) if case.square_root else 1)
        self.velocity = operators.velocity_matrix(case.modes, species.drift, self.scale)
        self.acceleration = species.charge / species.mass * operators.acceleration_matrix(case.modes, self.scale)
        self.speeds, self.eigenvectors = np.linalg.eigh(self.velocity)
        self.moments = [
            operators.moment_weights(case.modes, species.drift, self.scale, power, case.square_root)
            for power in range(3)
        ]


class Plasma:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.dx = case.length / case.points
        self.refinement: Array | None = None
        if case.order == "fourier":
            self.derivative = operators.spectral_derivative(case.points, self.dx)
            self.refinement = 2 * np.fft.irfft(np.fft.rfft(np.eye(case.points)), 2 * case.points)
        else:
            self.derivative = operators.central_difference(case.points, self.dx, case.order)
        self.antiderivative = np.linalg.pinv(self.derivative, rcond=1e-12)
        self.derivative_eigenvalues = np.fft.rfft(self.derivative[:, 0])
        self.bases = [Basis(case, index) for index in range(len(case.species))]

        wave = np.cos(2 * np.pi * case.mode * np.arange(case.points) / case.points)
        self.state = np.zeros((len(self.bases) * case.modes, case.points))
        for basis in self.bases:
            density = basis.species.density * (1 + basis.species.amplitude * wave)
            first = np.sqrt(density / basis.scale) if case.square_root else density / basis.moments[0][0]
            self.state[basis.rows.start] = first

    def product(self, a: Array, b: Array) -> Array:
        """Pointwise for finite differences. For Fourier it is the truncated convolution, from a doubled grid."""
        if self.refinement is None:
            return a * b
        return ((a @ self.refinement) * (b @ self.refinement)) @ self.refinement.T / 2

    def density(self, state: Array, basis: Basis) -> Array:
        c = state[basis.rows]
        return basis.scale * self.product(c, c).sum(0) if self.case.square_root else basis.moments[0] @ c

    def field(self, state: Array) -> Array:
        return self.antiderivative @ sum(b.species.charge * self.density(state, b) for b in self.bases)

    def force_term(self, state: Array) -> Array:
        field = self.field(state)
        return np.vstack([self.product(b.acceleration @ state[b.rows], field) for b in self.bases])

    def streaming_term(self, state: Array) -> Array:
        return -np.vstack([b.velocity @ state[b.rows] @ self.derivative.T for b in self.bases])

    def solve_streaming(self, given: Array, duration: float) -> Array:
        """The X for which X - duration * streaming_term(X) = given."""
        blocks = []
        for basis in self.bases:
            spectrum = np.fft.rfft(basis.eigenvectors.T @ given[basis.rows])
            spectrum /= 1 + duration * np.outer(basis.speeds, self.derivative_eigenvalues)
            blocks.append(basis.eigenvectors @ np.fft.irfft(spectrum, self.case.points))
        return np.vstack(blocks)

    def midpoint_state(self, dt: float) -> Array:
        """Solves for the state half way through a step, with each species' residual relative to its own norm."""
        weights = np.repeat([1 / np.linalg.norm(self.state[b.rows]) for b in self.bases], self.case.modes)[:, None]
        guess = self.state
        images: list[Array] = []
        residuals: list[Array] = []
        for _ in range(400):
            image = self.solve_streaming(self.state + dt / 2 * self.force_term(guess), dt / 2)
            residual = ((image - guess) * weights).ravel()
            if np.linalg.norm(residual) < 2e-14:
                return image
            images, residuals = [*images[-12:], image], [*residuals[-12:], residual]
            guess = image
            if len(images) > 1:
                mixture = np.linalg.lstsq(np.diff(residuals, axis=0).T, residual, rcond=None)[0]
                guess = image - np.tensordot(mixture, np.diff(images, axis=0), 1)
        raise RuntimeError("the midpoint equation did not converge")

    def advance(self, dt: float) -> None:
        middle = self.midpoint_state(dt)
        # The two forms are equal, but the first rounds less in a short step, and the second in a long one.
        if dt < 0.02:
            self.state = self.state + dt * (self.force_term(middle) + self.streaming_term(middle))
        else:
            self.state = self.state + 2 * (middle - self.state)

    def total(self, power: int) -> float:
        """The integral of mass v^power f over phase space, summed over species."""
        total = 0.0
        for basis in self.bases:
            c = self.state[basis.rows]
            weighted = basis.moments[power] @ c
            total += basis.species.mass * self.dx * (c * weighted if self.case.square_root else weighted).sum()
        return total

    def amplitude(self, profile: Array) -> float:
        return float(2 * abs(np.fft.rfft(profile)[self.case.mode]) / self.case.points)

    def diagnostics(self) -> Row:
        field = self.field(self.state)
        densities = [self.density(self.state, basis) for basis in self.bases]
        return {
            "particles": self.dx * sum(density.sum() for density in densities),
            "momentum": self.total(1),
            "kinetic_energy": self.total(2) / 2,
            "field_energy": self.dx * np.sum(field**2) / 2,
            "field_amplitude": self.amplitude(field),
            "density_amplitude": self.amplitude(densities[-1]),
        }


def history(case: Case) -> Iterator[Row]:
    plasma = Plasma(case)
    for step in range(round(case.end / case.step) + 1):
        if step > 0:
            plasma.advance(case.step)
        if step % round(case.every / case.step) == 0:
            yield {"time": step * case.step, **plasma.diagnostics()}
