"""Arrays on one or two axes, as a curve or an image that can be brought to another instant."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import Formatter, FuncFormatter, ScalarFormatter

from .._errors import invalid
from .._files import is_periodic, length_of, origin_of
from ._colours import DECADES, Colours
from ._labels import Units
from ._style import COLOURS

Update = Callable[[xr.DataArray], object]
_COARSE, FINE = 48, 192


def is_coarse(run: xr.Dataset, axis: str) -> bool:
    return axis in ("x", "y", "z") and is_periodic(run, axis) and run.sizes[axis] < _COARSE


def refined(data: xr.DataArray, axis: str, length: float) -> xr.DataArray:
    """Interpolate by the Fourier series. That suits the high-order stencils, which coarse grids need."""
    index = data.get_axis_num(axis)
    spectrum = np.fft.rfft(data.values, axis=index, norm="forward")
    if data.sizes[axis] % 2 == 0:
        np.moveaxis(spectrum, index, 0)[-1] /= 2
    coordinates = dict(data.drop_vars(axis).coords) | {axis: float(data[axis][0]) + np.arange(FINE) * length / FINE}
    return xr.DataArray(np.fft.irfft(spectrum, FINE, index, norm="forward"), coordinates, data.dims)


def closed(run: xr.Dataset, data: xr.DataArray) -> xr.DataArray:
    """With the first point of each periodic axis of space again at its end."""
    for axis in ("x", "y", "z"):
        if axis in data.dims and is_periodic(run, axis):
            positions = np.append(data[axis].values, origin_of(run, axis) + length_of(run, axis))
            data = data.isel({axis: np.arange(positions.size) % data.sizes[axis]}).assign_coords({axis: positions})
    return data


def smooth(run: xr.Dataset, data: xr.DataArray) -> xr.DataArray:
    for axis in map(str, data.dims):
        if is_coarse(run, axis):
            data = refined(data, axis, length_of(run, axis))
    return closed(run, data)


def value_range(frames: Iterable[xr.DataArray]) -> tuple[float, float]:
    ends = [(float(frame.min()), float(frame.max())) for frame in frames]
    return float(np.nanmin(ends)), float(np.nanmax(ends))


def add_colour_bar(axes: Axes, image: ScalarMappable, label: str) -> None:
    if axes.get_aspect() == "auto":
        bar = axes.figure.colorbar(image, ax=axes, label=label, pad=0.02)
    else:
        # As high as the picture, which is lower than its place in the figure.
        width = 0.05 * min(axes.get_data_ratio(), 1)
        bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.025, 0, width, 1)), label=label)
    if not isinstance(bar.formatter, ScalarFormatter):
        return
    # A common factor goes into the unit, since above the bar it would run into the title.
    exponent = int(np.floor(np.log10(np.abs(image.get_clim()).max())))
    factor = 1 if -3 < exponent < 4 else 10.0**exponent
    bar.formatter = FuncFormatter(lambda value, _: Formatter.fix_minus(f"{value / factor:.13g}"))
    if factor != 1:
        bar.set_label(label.replace("[$", rf"[$10^{{{exponent}}}\,"))


def _edges(points: xr.DataArray, factor: float) -> tuple[float, float]:
    steps = np.diff(points.values)
    if steps.size == 0 or not np.allclose(steps, steps[0], rtol=1e-6, atol=0):
        raise invalid(str(points.name), "a picture needs two or more evenly spaced points along it")
    # Velocities are so dense that their cells' width does not show.
    half = 0 if str(points.name).startswith("v") else steps[0] / 2
    return float(points[0] - half) * factor, float(points[-1] + half) * factor


def draw_image(
    axes: Axes, frame: xr.DataArray, on: Sequence[str], units: Units, colours: Colours, label: str
) -> Update:
    across, up = (frame[name].values * units.axis(name).factor for name in on)
    values = frame.transpose(*reversed(on)).values
    image: ScalarMappable
    if any(name.endswith("time") for name in on):
        # The last interval of time may be shorter.
        image = axes.pcolormesh(
            across, up, values, cmap=colours.map, norm=colours.norm, shading="nearest", rasterized=True
        )
    else:
        left, right = (_edges(frame[name], units.axis(name).factor) for name in on)
        alike = on[0].startswith("v") == on[1].startswith("v") and 0.25 <= np.ptp(up) / np.ptp(across) <= 4
        image = axes.imshow(
            values,
            *colours,
            aspect="equal" if alike else "auto",
            interpolation="bilinear",
            interpolation_stage="data",
            origin="lower",
            extent=(*left, *right),
        )
    for points, set_limits in ((across, axes.set_xlim), (up, axes.set_ylim)):
        if points.size > 1:
            set_limits(points.min(), points.max())
    axes.set(xlabel=units.label(on[0]), ylabel=units.label(on[1]))
    add_colour_bar(axes, image, label)
    return lambda frame: image.set_array(frame.transpose(*reversed(on)).values)


def draw_curve(
    axes: Axes, frame: xr.DataArray, units: Units, ends: tuple[float, float], log: bool, label: str
) -> Update:
    name, (low, high) = str(frame.dims[0]), ends
    colour = COLOURS[len(axes.lines) % len(COLOURS)]
    (line,) = axes.plot(frame[name].values * units.axis(name).factor, frame.values, color=colour)
    axes.set(xlabel=units.label(name), ylabel=label)
    axes.margins(x=0)
    if log and high > 0:
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylim(max(low, high / 10**DECADES) / 2, 2 * high)
    else:
        axes.update_datalim([(0, low), (0, high)], updatex=False)
        axes.autoscale_view()
    return lambda frame: line.set_ydata(frame.values)
