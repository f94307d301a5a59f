"""The look that all pictures share."""

from contextlib import AbstractContextManager

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.axes import Axes

from .._core import InputError

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
TIME = r"$t\,\omega_{pe}$"


def style() -> AbstractContextManager[None]:
    """A context in which new figures look like the overview."""
    return plt.rc_context(
        {
            "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
            "axes.titlelocation": "left",
            "axes.titlesize": 11,
            "figure.constrained_layout.use": True,
            "font.family": "STIXGeneral",
            "font.size": 11,
            "legend.fontsize": 10,
            "legend.edgecolor": "none",
            "lines.linewidth": 1.4,
            "mathtext.fontset": "stix",
        }
    )


def require_classic(run: xr.Dataset) -> None:
    if "mode_x" in run.coords or "component" in run.coords:
        raise InputError(
            "this picture is for a run with one space axis, one velocity axis and Poisson's equation; "
            "for other runs use xarray's own plots of the variables, or of `vlaskew.distribution`"
        )


def axes_or_new(axes: Axes | None) -> Axes:
    return axes if axes is not None else plt.subplots(figsize=(5.5, 3.8), layout="constrained")[1]
