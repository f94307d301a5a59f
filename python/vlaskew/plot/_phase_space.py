"""f(x, v), still and moving."""

import os
from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib import animation
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize, TwoSlopeNorm
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from .._arrays import Array
from .._configuration import PathLike
from .._core import InputError
from .._distribution import distribution
from ._style import axes_or_new, require_classic, style

Species = str | Sequence[str] | None


def select(run: xr.Dataset, species: Species) -> xr.Dataset:
    """The named species; by default, all of the first one's kind, such as the beams of a two-stream run."""
    if species is None:
        alike = (run["charge"] == run["charge"][0]) & (run["mass"] == run["mass"][0])
        return run.isel(species=alike.values)
    names, known = [species] if isinstance(species, str) else list(species), list(run["species"].values)
    for name in names:
        if name not in known:
            raise InputError(f'there is no species "{name}"; there are {", ".join(known)}')
    return run.sel(species=list(dict.fromkeys(names)))


def _velocities(run: xr.Dataset) -> Array:
    """A grid over the velocities that hold plasma, which is far less than the basis spans."""
    reach = run["scale"] * np.sqrt(2 * run["modes"] + 1)
    wide = np.linspace(float((run["shift"] - reach).min()), float((run["shift"] + reach).max()), 400)
    profile = distribution(run, wide).mean("x").sum("species").max("snapshot_time").values
    occupied = wide[profile >= 0.01 * profile.max()] if profile.max() > 0 else wide
    margin = 0.12 * (occupied[-1] - occupied[0]) + wide[1] - wide[0]
    return np.linspace(occupied[0] - margin, occupied[-1] + margin, 400)


def _refined(run: xr.Dataset) -> xr.Dataset:
    """A coarse grid suits only the high-order stencils, whose state between points is the Fourier series."""
    points, fine = run.sizes["x"], 192
    if points >= 48:
        return run
    spectrum = np.fft.rfft(run["coefficients"].values, norm="forward")
    if points % 2 == 0:
        spectrum[..., -1] /= 2
    coefficients = (run["coefficients"].dims, np.fft.irfft(spectrum, fine, norm="forward"))
    return run.drop_dims("x").assign(coefficients=coefficients, x=np.arange(fine) * run.attrs["length"] / fine)


def _frames(run: xr.Dataset) -> xr.DataArray:
    v = _velocities(run)
    frames = (_refined(run.isel(snapshot_time=[index])) for index in range(run.sizes["snapshot_time"]))
    return xr.concat([distribution(frame, v).sum("species") for frame in frames], "snapshot_time")


def _wrapped(frame: xr.DataArray) -> Array:
    return np.pad(frame.values.T, ((0, 0), (0, 1)), mode="wrap")


def _show(axes: Axes, frames: xr.DataArray, length: float) -> AxesImage:
    """Draw the first frame, on a colour scale that spans all."""
    lowest, highest = float(frames.min()), float(frames.max())
    colours = plt.get_cmap("RdBu")
    ticks = [tick for tick in MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, highest) if 0 <= tick <= highest]
    norm: Normalize
    # Negative values are small, so red gets a scale of its own. Its floor keeps round-off from showing.
    if highest > 0 and lowest < -1e-4 * highest:
        norm = TwoSlopeNorm(0, min(lowest, -0.01 * highest), highest)
        ticks = [tick for tick in MaxNLocator(3).tick_values(norm.vmin or 0, 0) if tick < 0] + ticks
    else:
        norm, colours = Normalize(0, highest), ListedColormap(colours(np.linspace(0.5, 1, 128)))
    half, v = length / frames.sizes["x"] / 2, frames["v"].values
    extent = (-half, length + half, v[0], v[-1])
    image = axes.imshow(
        _wrapped(frames[0]), colours, norm, aspect="auto", interpolation="bilinear", origin="lower", extent=extent
    )
    axes.set(xlim=(0, length), xlabel=r"$x/\lambda_D$", ylabel=r"$v/v_{te}$")
    label = "$f$ (red: negative)" if isinstance(norm, TwoSlopeNorm) else "$f$"
    axes.figure.colorbar(image, ax=axes, label=label, ticks=ticks, format=StrMethodFormatter("{x:g}"), pad=0.02)
    return image


def _title(run: xr.Dataset, frame: xr.DataArray) -> str:
    names = " + ".join(run["species"].values) if run.sizes["species"] <= 3 else f"{run.sizes['species']} species"
    return f"{names} at $t$ = {float(frame['snapshot_time']):.4g}"


def _require_snapshots(run: xr.Dataset) -> None:
    require_classic(run)
    if run.sizes["snapshot_time"] == 0:
        raise InputError("the run has no snapshot to draw")


def phase_space(
    run: xr.Dataset, axes: Axes | None = None, *, species: Species = None, time: float | None = None
) -> Axes:
    """Draw f summed over `species`, at the snapshot nearest to `time` or the last. Red marks f < 0."""
    _require_snapshots(run)
    index = -1 if time is None else int(np.abs(run["snapshot_time"].values - time).argmin())
    chosen = select(run, species).isel(snapshot_time=[index])
    frames = _frames(chosen)
    axes = axes_or_new(axes)
    _show(axes, frames, run.attrs["length"])
    axes.set_title(_title(chosen, frames[0]))
    return axes


def movie(run: xr.Dataset, path: PathLike, *, species: Species = None, fps: int = 8, dpi: int = 100) -> None:
    """Write phase space with one frame per snapshot, as .gif, or as .mp4 if ffmpeg is installed."""
    writer = {".gif": "pillow", ".mp4": "ffmpeg"}.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(f"{os.fspath(path)}: end the name in .gif or .mp4")
    if not animation.writers.is_available(writer):
        raise InputError(f"{os.fspath(path)}: this format needs ffmpeg; install it, or write a .gif")
    _require_snapshots(run)
    chosen = select(run, species)
    frames = _frames(chosen)
    with style():
        figure, axes = plt.subplots(figsize=(5.6, 3.8))
        image = _show(axes, frames, run.attrs["length"])
        title = axes.set_title(_title(chosen, frames[0]))
        figure.draw_without_rendering()
    # Laid out once, so that the axes stand still.
    figure.set_layout_engine(None)
    recorder = animation.writers[writer](fps=fps)
    try:
        with recorder.saving(figure, os.fspath(path), dpi):
            for frame in frames:
                image.set_data(_wrapped(frame))
                title.set_text(_title(chosen, frame))
                recorder.grab_frame()
    finally:
        plt.close(figure)
