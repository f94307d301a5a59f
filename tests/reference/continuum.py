"""The continuous equations, by a method unlike vlaskew's: f on a Fourier grid in both x and v.

Every problem here has electrons of charge -1 and mass 1 on a fixed, neutralising background. Each function yields
the energy of the field at the times 0, every, 2 every, ... up to end.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy import fft

from .operators import spectral_derivative
from .steps import State, runge_kutta_step
from .tables import Array, Row

Distribution = Callable[[Array, Array], Array]  # f(x, v)
Drive = Callable[[Array, float], Array]  # E(x, t)

# Yoshida's splitting of order four is three Strang steps of these lengths.
TRIPLE_JUMP = np.array([1, -(2 ** (1 / 3)), 1]) / (2 - 2 ** (1 / 3))

# Blanes and Moan's splitting of order four has seven kicks by the field, with six drifts between them.
KICKS = [0.0829844064174052, 0.396309801498368, -0.0390563049223486]
KICKS = [*KICKS, 1 - 2 * sum(KICKS), *KICKS[::-1]]
DRIFTS = [0.245298957184271, 0.604872665711080]
DRIFTS = [*DRIFTS, 0.5 - sum(DRIFTS), 0.5 - sum(DRIFTS), *DRIFTS[::-1]]


@dataclass(frozen=True)
class Axis:
    """A periodic axis of equal cells."""

    start: float
    stop: float
    points: int

    @property
    def spacing(self) -> float:
        return (self.stop - self.start) / self.points

    @property
    def edges(self) -> Array:
        """The lower edge of each cell."""
        return self.start + self.spacing * np.arange(self.points)

    @property
    def centres(self) -> Array:
        return self.edges + self.spacing / 2

    @property
    def wavenumbers(self) -> Array:
        """Those of a real transform."""
        return 2 * np.pi * fft.rfftfreq(self.points, self.spacing)


@dataclass(frozen=True)
class Times:
    step: float
    every: float
    end: float

    def outputs(self, advance: Callable[[float], None]) -> Iterator[float]:
        """Yields each time of output, after calling `advance` with the start time of every step up to it."""
        for step in range(round(self.end / self.step) + 1):
            if step > 0:
                advance((step - 1) * self.step)
            if step % round(self.every / self.step) == 0:
                yield step * self.step


def maxwellian(v: Array, drift: float = 0, thermal_speed: float = 1) -> Array:
    return np.exp(-0.5 * ((v - drift) / thermal_speed) ** 2) / (np.sqrt(2 * np.pi) * thermal_speed)


def filtered(f: Array, axis: int, factor: Array) -> Array:
    """Multiplies the transform of f along one axis by a factor. With exp(-i k d), that moves f by d."""
    return fft.irfft(factor * fft.rfft(f, axis=axis), f.shape[axis], axis=axis)


def field_1d(f: Array, x: Axis, v: Axis) -> Array:
    charge = fft.rfft(-v.spacing * f.sum(1))
    return fft.irfft(np.r_[0, charge[1:] / (1j * x.wavenumbers[1:])], x.points)


def kick_factor_1d(impulse: Array, v: Axis) -> Array:
    """exp(-i k impulse) for each point and wavenumber, as powers of the first, which is faster than exp."""
    factor = np.ones((len(impulse), len(v.wavenumbers)), complex)
    factor[:, 1:] = np.exp(-1j * v.wavenumbers[1] * impulse)[:, None]
    return factor.cumprod(1)


def poisson_1d1v(initial: Distribution, x: Axis, v: Axis, times: Times) -> Iterator[Row]:
    """By Yoshida's splitting, with no filter."""
    f = initial(x.edges[:, None], v.edges[None, :])
    half_drifts = [np.exp(-0.5j * part * times.step * np.outer(x.wavenumbers, v.edges)) for part in TRIPLE_JUMP]

    def advance(_: float) -> None:
        nonlocal f
        for part, half_drift in zip(TRIPLE_JUMP, half_drifts, strict=True):
            f = filtered(f, 0, half_drift)
            f = filtered(f, 1, kick_factor_1d(-part * times.step * field_1d(f, x, v), v))
            f = filtered(f, 0, half_drift)

    for time in times.outputs(advance):
        yield {"time": time, "field_energy": x.spacing / 2 * np.sum(field_1d(f, x, v) ** 2)}


def driven_poisson_1d1v(
    initial: Distribution, x: Axis, v: Axis, times: Times, external: Drive | None
) -> Iterator[Row]:
    """With an external field, by Blanes and Moan's splitting. A filter removes the finest filaments in velocity."""
    f = initial(x.edges[:, None], v.centres[None, :]) + np.zeros((x.points, v.points))
    drift_factors = [np.exp(-1j * part * times.step * np.outer(x.wavenumbers, v.centres)) for part in DRIFTS]
    damping = np.exp(-20 * times.step * (2 * fft.rfftfreq(v.points)) ** 24)

    def kick_factor(part: float, time: float) -> Array:
        field = field_1d(f, x, v) + (external(x.edges, time) if external else 0)
        return kick_factor_1d(-part * times.step * field, v)

    def advance(time: float) -> None:
        nonlocal f
        for kick, drift, drift_factor in zip(KICKS[:-1], DRIFTS, drift_factors, strict=True):
            f = filtered(f, 1, kick_factor(kick, time))
            f = filtered(f, 0, drift_factor)
            time += drift * times.step
        f = filtered(f, 1, kick_factor(KICKS[-1], time) * damping)

    for time in times.outputs(advance):
        yield {"time": time, "field_energy": x.spacing / 2 * np.sum(field_1d(f, x, v) ** 2)}


def poisson_2d2v(
    initial: Callable[[Array, Array, Array, Array], Array], x: Axis, v: Axis, times: Times
) -> Iterator[Row]:
    """By Blanes and Moan's splitting, with a filter in velocity. The axis y is the same as x, and vy as vx."""
    coordinates = np.ix_(x.edges, x.edges, v.centres, v.centres)
    f = initial(*coordinates)
    k = np.ix_(*[2 * np.pi * fft.fftfreq(x.points, x.spacing)] * 2)
    k_squared = k[0] ** 2 + k[1] ** 2
    k_squared[0, 0] = np.inf
    wavenumbers = np.ix_(x.wavenumbers, x.wavenumbers, v.wavenumbers, v.wavenumbers)
    damping = [np.exp(-20 * times.step * (wavenumbers[axis] * v.spacing / np.pi) ** 16) for axis in (2, 3)]

    def field() -> list[Array]:
        potential = fft.fft2(-(v.spacing**2) * f.sum((2, 3))) / k_squared
        return [fft.ifft2(-1j * component * potential).real[..., None, None] for component in k]

    def move(axis: int, distance: Array) -> None:
        nonlocal f
        f = filtered(f, axis, np.exp(-1j * wavenumbers[axis] * distance))

    def advance(_: float) -> None:
        nonlocal f
        for kick, drift in zip(KICKS, [*DRIFTS, 0], strict=True):
            for i, component in enumerate(field()):
                move(2 + i, -kick * times.step * component)
            if drift:
                for i in range(2):
                    move(i, drift * times.step * coordinates[2 + i])
        f = filtered(filtered(f, 2, damping[0]), 3, damping[1])

    for time in times.outputs(advance):
        yield {"time": time, "field_energy": x.spacing**2 / 2 * np.sum(np.square(field()))}


def maxwell_1d2v(
    initial: Callable[[Array, Array], Array],
    initial_magnetic: Callable[[Array], Array],
    light_speed: float,
    axes: tuple[Axis, Axis, Axis],
    times: Times,
) -> Iterator[Row]:
    """From a uniform f(vx, vy) and B_z(x), by the classical Runge-Kutta method. The axes are x, vx and vy."""
    x, vx, vy = np.ix_(axes[0].edges, axes[1].centres, axes[2].centres)
    by_x, by_vx, by_vy = (spectral_derivative(axis.points, axis.spacing) for axis in axes)
    velocity_cell = axes[1].spacing * axes[2].spacing
    state = [initial(vx, vy) + 0 * x, 0 * x, 0 * x, initial_magnetic(x)]

    def rate(state: State) -> State:
        f, ex, ey, bz = state
        jx, jy = (-velocity_cell * (v * f).sum((1, 2), keepdims=True) for v in (vx, vy))
        return [
            -vx * np.tensordot(by_x, f, 1) + (ex + vy * bz) * (by_vx @ f) + (ey - vx * bz) * (f @ by_vy.T),
            -jx,
            -(light_speed**2) * np.tensordot(by_x, bz, 1) - jy,
            -np.tensordot(by_x, ey, 1),
        ]

    def advance(_: float) -> None:
        state[:] = runge_kutta_step(rate, state, times.step)

    for time in times.outputs(advance):
        yield {"time": time, "magnetic_energy_z": axes[0].spacing / 2 * light_speed**2 * np.sum(state[3] ** 2)}
