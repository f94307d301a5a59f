"""The look that all pictures share."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")


def style() -> AbstractContextManager[None]:
    """A context in which new figures look like the overview."""
    return plt.rc_context(
        {
            "axes.formatter.limits": (-3, 5),
            "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
            "axes.titlelocation": "left",
            "axes.titlesize": "medium",
            "figure.constrained_layout.use": True,
            "font.family": "STIXGeneral",
            "font.size": 11,
            "legend.fontsize": "small",
            "legend.edgecolor": "none",
            "lines.linewidth": 1.4,
            "mathtext.fontset": "stix",
        }
    )


def axes_or_new(axes: Axes | None) -> Axes:
    return axes if axes is not None else plt.subplots(figsize=(5.5, 3.8), layout="constrained")[1]


def legend_above_curves(axes: Axes, columns: int, more: Sequence[Artist] = ()) -> None:
    """Raise the top of the axis, so that the legend covers no curve."""
    handles = [*axes.get_legend_handles_labels()[0], *more]
    rows = -(-len(handles) // columns)
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(np.array(axes.get_ylim()))
    top = high + (high - low) * (0.04 + 0.11 * min(rows, 5))
    axes.set_ylim(*scale.inverted().transform(np.array([low, top])))
    if rows:
        axes.legend(
            handles=handles,
            loc="upper center",
            ncols=columns,
            columnspacing=0.9,
            handlelength=1.4,
            handletextpad=0.5,
            borderpad=0.2,
        )
