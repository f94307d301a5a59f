"""How the Hermite modes fill in time."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from ._phase_space import Species, select
from ._style import TIME, axes_or_new, require_classic


def hermite_spectrum(run: xr.Dataset, axes: Axes | None = None, *, species: Species = None) -> Axes:
    """Draw each mode's share of sum C^2 at each snapshot. A bright top edge means too few modes."""
    require_classic(run)
    chosen = select(run, species)
    coefficients = chosen["coefficients"].isel(mode=slice(int(chosen["modes"].max())))
    # A snapshot at a time, since a large run's do not fit in memory together.
    power = np.array([np.square(snapshot.values).sum(axis=(0, 2)) for snapshot in coefficients])
    floor = 1e-16
    share = np.maximum(power / np.maximum(power.sum(axis=1, keepdims=True), np.finfo(float).tiny), floor)
    axes = axes_or_new(axes)
    time = run["snapshot_time"].values
    mesh = axes.pcolormesh(
        time,
        coefficients["mode"],
        share.T,
        norm=LogNorm(floor, 1),
        cmap="magma",
        shading="nearest",
        rasterized=True,
    )
    if time.size > 1:
        axes.set_xlim(time.min(), time.max())
    axes.set(xlabel=TIME, ylabel="mode $n$", title="Hermite spectrum")
    axes.figure.colorbar(mesh, ax=axes, label=r"share of $\Sigma\,C^2$", pad=0.02)
    return axes
