"""Every reference solution in tests/data, with the solver and the settings that make it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from numpy import cos, exp, pi, sin, sqrt, tanh

from . import continuum, discrete_1d1v, discrete_nd
from .continuum import Axis, Times, maxwellian
from .discrete_1d1v import Case, Species
from .tables import Row

DATA = Path(__file__).resolve().parents[1] / "data"


@dataclass(frozen=True)
class Recipe:
    rows: Callable[[], Iterator[Row]]
    number_format: str
    tolerance: float
    """How far the result may be from the stored file, over the peak of each column."""


def discrete_1d1v_files() -> dict[str, Recipe]:
    """The benchmarks of the paper, with the settings of configs/CASE.toml."""
    beam = Species(0.001, density=0.5, thermal_speed=0.5 / sqrt(2))
    bump_on_tail = (Species(0.03, density=0.9), Species(0.03, density=0.1, drift=4.5, thermal_speed=0.5))
    ions = Species(0.01, charge=1, mass=1836, thermal_speed=1 / 135)
    benchmarks = {
        "linear_landau": Case(2 * pi, (Species(0.01),), end=10, every=0.1),
        "nonlinear_landau": Case(4 * pi, (Species(0.5),), end=10, every=0.1),
        "two_stream": Case(2 * pi, (replace(beam, drift=1), replace(beam, drift=-1)), end=45, every=0.5),
        "bump_on_tail": Case(20 * pi, bump_on_tail, end=20, every=0.2, mode=3),
        "ion_acoustic": Case(10, (Species(0.01), ions), end=600, every=5, step=1, points=50, modes=51),
    }
    cases = {}
    for formulation in ("sw", "sqrt"):
        for name, case in benchmarks.items():
            cases[f"{name}_{formulation}_{case.modes}"] = replace(case, square_root=formulation == "sqrt")
        name = f"nonlinear_landau_{formulation}_101"
        cases[f"{name}_fourier33"] = replace(cases[name], order="fourier", points=33)
    for name in ("linear_landau", "nonlinear_landau", "bump_on_tail"):
        cases[f"{name}_sw_100"] = replace(benchmarks[name], modes=100)
    return {name: Recipe(partial(discrete_1d1v.history, case), "%.13e", 1e-9) for name, case in cases.items()}


def discrete_nd_files() -> dict[str, Recipe]:
    """One for each configuration in the folder."""
    configurations = (DATA / "discrete_nd").glob("*.toml")
    return {path.stem: Recipe(partial(discrete_nd.history, path), "%.15g", 1e-12) for path in configurations}


def continuum_benchmarks() -> dict[str, Recipe]:
    """The continuous problems of the examples in configs/.

    The grids of the stored files are not known. These were found by matching the files, and each tolerance is a
    little more than the difference that remains. tests/data/README.md has the details.
    """

    def one_axis(initial: continuum.Distribution, x: Axis, v: Axis, end: float, tolerance: float) -> Recipe:
        return Recipe(partial(continuum.poisson_1d1v, initial, x, v, Times(0.025, 0.1, end)), "%.13e", tolerance)

    beam_speed = 0.5 / sqrt(2)
    landau_2d2v = partial(
        continuum.poisson_2d2v,
        lambda x, y, vx, vy: (1 + 0.25 * cos(x / 2) + 0.25 * cos(y / 2)) * maxwellian(vx) * maxwellian(vy),
        x=Axis(0, 4 * pi, 16),
        v=Axis(-6, 6, 64),
        times=Times(step=0.25, every=0.5, end=20),
    )
    weibel_1d2v = partial(
        continuum.maxwell_1d2v,
        lambda vx, vy: maxwellian(vx) * maxwellian(vy, 0, 3),
        initial_magnetic=lambda x: 1e-3 * cos(0.1 * x),
        light_speed=10,
        axes=(Axis(0, 20 * pi, 32), Axis(-12, 12, 64), Axis(-19, 19, 64)),
        times=Times(step=1 / 32, every=0.5, end=45),
    )
    return {
        "linear_landau": one_axis(
            lambda x, v: (1 + 0.01 * cos(x)) * maxwellian(v),
            x=Axis(0, 2 * pi, 16),
            v=Axis(-8, 8, 256),
            end=20,
            tolerance=1e-11,
        ),
        "nonlinear_landau": one_axis(
            lambda x, v: (1 + 0.5 * cos(x / 2)) * maxwellian(v),
            x=Axis(0, 4 * pi, 128),
            v=Axis(-8, 8, 2048),
            end=50,
            tolerance=1e-7,
        ),
        "two_stream": one_axis(
            lambda x, v: (1 + 0.001 * cos(x)) * (maxwellian(v, 1, beam_speed) + maxwellian(v, -1, beam_speed)) / 2,
            x=Axis(0, 2 * pi, 64),
            v=Axis(-4, 4, 1024),
            end=45,
            tolerance=1e-8,
        ),
        "bump_on_tail": one_axis(
            lambda x, v: (1 + 0.03 * cos(0.3 * x)) * (0.9 * maxwellian(v) + 0.1 * maxwellian(v, 4.5, 0.5)),
            x=Axis(0, 20 * pi, 128),
            v=Axis(-10, 10, 512),
            end=20,
            tolerance=1e-10,
        ),
        "landau_2d2v": Recipe(landau_2d2v, "%.10g", 1e-5),
        "weibel_1d2v": Recipe(weibel_1d2v, "%.10g", 1e-4),
    }


def continuum_hard_cases() -> dict[str, Recipe]:
    """The problems on which tests/physics/accuracy.cpp tries the search for settings."""

    def recipe(
        initial: continuum.Distribution, x: Axis, v: Axis, times: Times, external: continuum.Drive | None = None
    ) -> Recipe:
        return Recipe(partial(continuum.driven_poisson_1d1v, initial, x, v, times, external), "%.10g", 1e-8)

    length = 10.26566
    return {
        "cold_two_stream": recipe(
            lambda x, v: (
                (1 + 1e-3 * cos(2 * pi * x / length)) * (maxwellian(v, 1, 0.15) + maxwellian(v, -1, 0.15)) / 2
            ),
            x=Axis(0, length, 128),
            v=Axis(-4.5, 4.5, 512),
            times=Times(step=0.125, every=0.5, end=30),
        ),
        "weak_beam": recipe(
            lambda x, v: 0.99 * (1 + 1e-4 * cos(0.1 * x)) * maxwellian(v) + 0.01 * maxwellian(v, 10, 0.3),
            x=Axis(0, 20 * pi, 192),
            v=Axis(-9, 20, 1024),
            times=Times(step=0.25, every=0.5, end=120),
        ),
        "cold_oscillation": recipe(
            lambda x, v: (1 + 0.1 * cos(x)) * maxwellian(v, 0, 0.003),
            x=Axis(0, 2 * pi, 256),
            v=Axis(-0.15, 0.15, 384),
            times=Times(step=0.125, every=0.25, end=20),
        ),
        "driven_wave": recipe(
            lambda x, v: maxwellian(v),
            x=Axis(0, 2 * pi / 0.3, 8),
            v=Axis(-8, 8, 512),
            times=Times(step=0.125, every=0.5, end=200),
            external=lambda x, t: 5e-6 * (tanh((t - 25) / 5) - tanh((t - 55) / 5)) * sin(0.3 * x - 1.1598 * t),
        ),
        "keen": recipe(
            lambda x, v: maxwellian(v),
            x=Axis(0, 2 * pi / 0.26, 128),
            v=Axis(-6.5, 6.5, 1536),
            times=Times(step=0.25, every=0.5, end=300),
            external=lambda x, t: 0.026 * sin(0.26 * x - 0.37 * t) * (tanh((t - 40) / 12) - tanh((t - 160) / 12)),
        ),
        "short_kick": recipe(
            lambda x, v: maxwellian(v),
            x=Axis(0, 4 * pi, 8),
            v=Axis(-8, 8, 96),
            times=Times(step=1 / 512, every=0.25, end=5),
            external=lambda x, t: 1e-3 * cos(0.5 * x) * exp(-(((t - 1) / 0.01) ** 2)) / (0.01 * sqrt(pi)),
        ),
    }


def recipes() -> dict[str, Recipe]:
    """By the path under tests/data, without ".csv"."""
    folders = {
        "discrete_1d1v": discrete_1d1v_files(),
        "discrete_nd": discrete_nd_files(),
        "continuum": continuum_benchmarks() | continuum_hard_cases(),
    }
    return {f"{folder}/{name}": files[name] for folder, files in folders.items() for name in sorted(files)}
