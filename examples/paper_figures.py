"""Rerun the cases of Issan et al. (arXiv:2312.05439), and redraw the figures of that paper."""

import argparse
import functools
import itertools
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import vlaskew
from vlaskew import plot

FORMULATIONS = {"sw": "SW", "sqrt": "SW square root"}
SPECIES = {
    "free_streaming": ["neutrals"],
    "linear_landau": ["electrons"],
    "nonlinear_landau": ["electrons"],
    "two_stream": ["right_beam", "left_beam"],
    "bump_on_tail": ["bulk", "beam"],
}
TIME, X, V = r"$t$  [$1/\omega_{pe}$]", r"$x$  [$\lambda_D$]", r"$v$  [$v_{te}$]"


@functools.cache
def run(case, formulation, modes):
    return vlaskew.run(
        case, {"formulation": formulation} | {f"species.{name}.modes": modes for name in SPECIES[case]}
    )


def last_f(result, v):
    return vlaskew.distribution(result.isel(snapshot_time=-1), v).sum("species")


def streaming_error(result, v):
    """The error at the end, and the exact solution."""
    f = last_f(result, v)
    exact = np.pi**-0.25 * (2 - np.cos(f.x - f.v * f.snapshot_time)) ** 2 * np.exp(-(((f.v - 1) / 2) ** 2))
    return f - exact, exact


def manufactured_solution():
    figure, axes = plt.subplots(2, 2, figsize=(10, 6.4))
    for (top, bottom), (formulation, label) in zip(axes.T, FORMULATIONS.items(), strict=True):
        result = run("free_streaming", formulation, 100)
        plot.phase_space(result, top).set_title(f"{label}, $t$ = 1")
        error, exact = streaming_error(result, np.linspace(-4, 6, 200))
        mesh = bottom.pcolormesh(error.x, error.v, abs(error / exact).T, cmap="magma", rasterized=True)
        figure.colorbar(mesh, label="relative error", pad=0.02)
        bottom.set(xlabel=X, ylabel=V)
    return figure


def convergence():
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5))
    points, v = np.array([50, 100, 200, 400]), np.linspace(-5, 5, 1000)
    for formulation, label in FORMULATIONS.items():
        coefficients = run("free_streaming", formulation, 100).coefficients[-1, 0]
        left.semilogy(np.linalg.norm(coefficients, axis=1), ".", label=label)
        errors = []
        for count in points:
            result = vlaskew.run("free_streaming", {"formulation": formulation, "space.points": count})
            error = streaming_error(result, v)[0]
            errors.append(np.linalg.norm(error) * np.sqrt(result.length / count * (v[1] - v[0])))
        right.loglog(points, errors, "o-", label=label)
    right.loglog(points, 0.6 * errors[0] * (points[0] / points) ** 2, "k--", label="second order")
    left.set(xlabel="mode $n$", ylabel=r"$\Vert C_n\Vert_2$ at $t$ = 1")
    right.set(xlabel="points", ylabel="$L^2$ error of $f$")
    right.set_xticks(points, points)
    right.set_xticks([], minor=True)
    left.legend()
    right.legend()
    return figure


def conservation(case):
    figure, axes = plt.subplots(2, 2, figsize=(10, 6.4))
    for panel, (formulation, modes) in zip(axes.flat, itertools.product(FORMULATIONS, (101, 100)), strict=True):
        plot.drifts(run(case, formulation, modes), panel).set_title(f"{FORMULATIONS[formulation]}, {modes} modes")
    return figure


def reversibility():
    settings = {"formulation": "sqrt", "species.electrons.modes": 100, "time.integrator": "rk3"}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "forward.h5"
        forward = vlaskew.run("linear_landau", settings | {"time.step": 1e-3}, output=path)
        backward = vlaskew.run(
            "linear_landau", settings | {"time.step": -1e-3, "time.end": 0, "initial.file": path}
        )
    axes = plot.field_amplitude(forward)
    axes.plot(backward.time, abs(backward.electric_field).max("x"), "k:", label="largest $|E|$, backward")
    axes.set_title("SW square root, third-order Runge-Kutta")
    axes.legend(loc="upper center", ncols=2)
    return axes.figure


def evolution(case, modes, times):
    figure, axes = plt.subplots(2, len(times), figsize=(4.4 * len(times), 6), squeeze=False)
    for row, (formulation, label) in zip(axes, FORMULATIONS.items(), strict=True):
        for panel, time in zip(row, times, strict=True):
            plot.phase_space(run(case, formulation, modes), panel, time=time).set_title(f"{label}, $t$ = {time}")
    return figure


def cross_section(axes, case, modes, x, v):
    for formulation, label in FORMULATIONS.items():
        f = last_f(run(case, formulation, modes), v).sel(x=x, method="nearest")
        axes.plot(v, f, linewidth=1, label=label)
    axes.axhline(0, color="0.7", linewidth=0.6, zorder=0)
    axes.set(xlabel=V, ylabel="$f$", title=f"$x$ = {float(f.x):.3g}, $t$ = {float(f.snapshot_time):g}")
    axes.legend()


def nonlinear_landau_section():
    figure, axes = plt.subplots(figsize=(5.5, 3.8))
    cross_section(axes, "nonlinear_landau", 101, 2 * np.pi, np.linspace(-5, 5, 1000))
    return figure


def two_stream_growth():
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.7))
    cross_section(left, "two_stream", 101, np.pi / 4, np.linspace(-3.5, 3.5, 1000))
    plot.field_amplitude(run("two_stream", "sw", 101), right)
    root = run("two_stream", "sqrt", 101)
    right.plot(root.time, abs(root.electric_field).max("x"), "k:", label="largest $|E|$, square root")
    right.legend()
    return figure


def bump_on_tail_exchange():
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.7))
    cross_section(left, "bump_on_tail", 100, 11 * np.pi, np.linspace(-5, 9, 1000))
    for (formulation, label), line in zip(FORMULATIONS.items(), ("-", "--"), strict=True):
        result = run("bump_on_tail", formulation, 100)
        for kind, colour in (("kinetic", "C2"), ("field", "C3")):
            energy = result[f"{kind}_energy"]
            right.plot(result.time, energy - energy[0], line, color=colour, label=f"{kind}, {label}")
    right.set(xlabel=TIME, ylabel="change of energy")
    right.legend()
    return figure


def ion_acoustic():
    figure, (left, *maps) = plt.subplots(1, 3, figsize=(13, 3.7))
    for (step, line), formulation in itertools.product(((0.05, "-"), (1, "--")), FORMULATIONS):
        result = vlaskew.run("ion_acoustic", {"formulation": formulation, "time.step": step})
        harmonic = 2 * abs(np.fft.rfft(result.density.sel(species="ions"), norm="forward")[:, 1])
        left.semilogy(result.time, harmonic, line, label=rf"{FORMULATIONS[formulation]}, $\Delta t$ = {step}")
    left.set(xlabel=TIME, ylabel="first harmonic of the ion density", ylim=(1e-5, 2e-2))
    left.legend(loc="lower center", ncols=2, fontsize=8, columnspacing=1)
    for axes, name in zip(maps, ("electrons", "ions"), strict=True):
        density = result.density.sel(species=name)
        mesh = axes.pcolormesh(result.x, result.time, density, cmap="PuOr", rasterized=True)
        figure.colorbar(mesh, label="$n/n_0$", pad=0.02)
        axes.set(xlabel=X, ylabel=TIME, title=rf"{name}: SW square root, $\Delta t$ = 1")
    return figure


# In the paper's order.
FIGURES = {
    "manufactured_solution": manufactured_solution,
    "convergence": convergence,
    "linear_landau_conservation": lambda: conservation("linear_landau"),
    "reversibility": reversibility,
    "nonlinear_landau_evolution": lambda: evolution("nonlinear_landau", 100, (2, 6, 10)),
    "nonlinear_landau_section": nonlinear_landau_section,
    "nonlinear_landau_conservation": lambda: conservation("nonlinear_landau"),
    "two_stream_vortex": lambda: evolution("two_stream", 101, (36, 45)),
    "two_stream_growth": two_stream_growth,
    "two_stream_conservation": lambda: conservation("two_stream"),
    "bump_on_tail_evolution": lambda: evolution("bump_on_tail", 100, (10, 15, 20)),
    "bump_on_tail_exchange": bump_on_tail_exchange,
    "bump_on_tail_conservation": lambda: conservation("bump_on_tail"),
    "ion_acoustic": ion_acoustic,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=FIGURES, default=FIGURES, metavar="NAME", help="%(choices)s")
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    # The paper runs its nonlinear cases past the point where the modes resolve them.
    warnings.simplefilter("ignore", vlaskew.RunWarning)
    for name in arguments.only:
        path = arguments.folder / f"{name}.{arguments.format}"
        with plot.style():
            FIGURES[name]().savefig(path, dpi=150)
        plt.close("all")
        print(path, flush=True)


if __name__ == "__main__":
    main()
