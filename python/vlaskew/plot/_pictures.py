"""Pictures by name, each in a figure of its own."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.figure import Figure

from .._errors import invalid
from ._drifts import drifts
from ._energies import energies
from ._field import field_amplitude
from ._field_lines import field_lines
from ._maps import field_map
from ._overview import overview
from ._phase_space import phase_space
from ._reconnection import reconnected_flux
from ._spectrum import hermite_spectrum
from ._style import style
from ._walls import densities, wall_fluxes
from ._waves import dispersion, wave_spectrum

_ALL: list[Callable[..., Any]] = [
    overview,
    phase_space,
    field_map,
    field_lines,
    reconnected_flux,
    densities,
    wall_fluxes,
    field_amplitude,
    energies,
    wave_spectrum,
    dispersion,
    hermite_spectrum,
    drifts,
]
PICTURES = {function.__name__: function for function in _ALL}


def implied_picture(options: Mapping[str, Any]) -> str | None:
    """The one that these options ask for, if they ask for any."""
    on = options.get("on") or ""
    if "variable" in options or "component" in options:
        return "field_map"
    if "v" in "".join(on) or any(name.startswith("v") for name in options.get("at") or {}):
        return "phase_space"
    return "field_map" if on or "at" in options else None


def figure_of(run: xr.Dataset, picture: str, options: Mapping[str, Any]) -> Figure:
    if picture not in PICTURES:
        raise invalid("picture", f'there is no "{picture}"; there are {", ".join(PICTURES)}')
    known = [name for name in inspect.signature(PICTURES[picture]).parameters if name not in ("run", "axes")]
    for name in options:
        if name not in known:
            raise invalid(name, f"does not apply to the picture {picture}, which takes {', '.join(known)}")
    if picture == "overview":
        return overview(run, **options)
    # The shape of a slide, with letters that can be read from the back of a room.
    with style(), plt.rc_context({"font.size": 14, "lines.linewidth": 1.8}):
        figure, axes = plt.subplots(figsize=(8, 4.5))
        try:
            PICTURES[picture](run, axes, **options)
        except BaseException:
            plt.close(figure)
            raise
    return figure
