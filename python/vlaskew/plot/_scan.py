"""A scan's fitted rates against linear theory."""

import tomllib

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.figure import Figure

from .._errors import invalid
from .._scans import member_configuration
from ._style import COLOURS, style
from ._theory_curve import theory_curve


def _frequency_unit(summary: xr.Dataset) -> str:
    texts = (member_configuration(summary, member) for member in summary["member"].values.tolist())
    field = tomllib.loads(next(filter(None, texts), "")).get("field", {})
    return r"$\omega_J$" if field.get("model") == "gravity" else r"$\omega_{pe}$"


def scan(summary: xr.Dataset, key: str | None = None) -> Figure:
    """Draw growth rate and frequency against `key`, with a curve for each combination of the other varied keys.

    By default, `key` is the one with the most values.
    """
    varied: list[str] = summary.attrs["varied"]
    key = key or max(varied, key=lambda name: len(set(summary[name].values)), default="member")
    if key not in summary.coords:
        raise invalid(key, f"the scan varies only {', '.join(varied)}")
    curves: dict[str, list[int]] = {}
    for member in range(summary.sizes["member"]):
        values = {name: summary[name].values[member] for name in varied if name != key}
        label = ", ".join(
            f"{name} = {x:.4g}" if isinstance(x, float) else f"{name} = {x}" for name, x in values.items()
        )
        curves.setdefault(label or "simulation", []).append(member)

    theories = {label: theory_curve(summary, members, key) for label, members in curves.items()}

    with style():
        figure, panels = plt.subplots(1, 2, figsize=(9, 3.4))
        unit = _frequency_unit(summary)
        labels = {"growth_rate": rf"growth rate $\gamma$  [{unit}]", "frequency": rf"frequency $\omega$  [{unit}]"}
        for axes, (name, ylabel) in zip(panels, labels.items(), strict=True):
            for index, (label, members) in enumerate(curves.items()):
                curve, colour = summary.isel(member=members).sortby(key), COLOURS[index % len(COLOURS)]
                axes.plot(curve[key], curve[name], "o", color=colour, markerfacecolor="none", label=label)
                axes.plot(theories[label][key], theories[label][name], color=colour, linewidth=1)
            axes.set(xlabel=key, ylabel=ylabel)
        panels[0].axhline(0, color="0.6", linewidth=0.7, zorder=0)
        # Fits scatter about a frequency that theory holds constant, which should still look constant.
        low, high = panels[1].get_ylim()
        margin = max(0.05 * max(abs(low), abs(high)) - (high - low), 0) / 2
        panels[1].set_ylim(low - margin, high + margin)
        if summary["theory_growth_rate"].notnull().any():
            panels[0].plot(
                [], [], color=COLOURS[0] if len(curves) == 1 else "black", linewidth=1, label="linear theory"
            )
        panels[0].legend()
    return figure
