"""Colour scales, each for a range of values."""

from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.colors import Colormap, ListedColormap, LogNorm, Normalize, SymLogNorm

DECADES = 6


class Colours(NamedTuple):
    map: Colormap
    norm: Normalize


def _with_floor(colours: Colormap) -> Colormap:
    """Values that are zero or negative get the colour of the bottom of the logarithmic scale."""
    return colours.with_extremes(bad=colours(0.0))


def signed(low: float, high: float, log: bool = False) -> Colours:
    size = max(-low, high) or 1
    norm = SymLogNorm(size * 1e-3, 0.3, -size, size) if log else Normalize(-size, size)
    return Colours(matplotlib.colormaps["RdBu_r"], norm)


def logarithmic(high: float, decades: float = DECADES) -> Colours:
    high = high if high > 0 else 1
    return Colours(_with_floor(matplotlib.colormaps["magma"]), LogNorm(high / 10**decades, high))


def for_map(low: float, high: float, log: bool) -> Colours:
    if (low < -0.05 * high and high > -0.05 * low) or (log and low < -1e-3 * high) or low == high == 0:
        return signed(low, high, log)
    if log:
        return logarithmic(high, min(np.log10(high / low), DECADES) if 0 < low < high else DECADES)
    # Round-off on a uniform value should look uniform.
    margin = max(1e-12 * abs(high) - (high - low), 0)
    return Colours(matplotlib.colormaps["viridis"], Normalize(low - margin, high + margin))


def for_distribution(low: float, high: float, log: bool, weakest: float) -> Colours:
    """White to blue. Negative values are red, and as faint as they are small.

    A logarithmic scale reaches below the `weakest` beam, which is given as a share of the strongest.
    """
    high = high if high > 0 else max(-low, 1)
    colours = matplotlib.colormaps["RdBu"].resampled(1024)
    blues = colours(np.linspace(0.5, 1, 240))
    if log:
        # Ripples as high as the negative ones are deep are noise too.
        floor = float(np.clip(-low, high * min(1e-4, weakest / 100), high * min(1e-3, weakest / 10)))
        return Colours(_with_floor(ListedColormap(blues)), LogNorm(floor, high))
    if low > -0.01 * high:
        return Colours(ListedColormap(blues), Normalize(0, high))
    count = int(np.ceil(len(blues) * np.clip(-low / high, 0.1, 1)))
    reds = colours(np.linspace(0.2, 0.5, count))
    return Colours(ListedColormap(np.vstack([reds, blues])), Normalize(-high * count / len(blues), high))
