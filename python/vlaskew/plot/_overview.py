"""A run at a glance."""

from collections.abc import Callable, Mapping
from functools import partial

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._files import field_model, is_whole, map_time_axis, mode_names
from ._animation import Animation, When
from ._drifts import drifts
from ._energies import energies
from ._field import field_amplitude
from ._field_lines import field_lines
from ._labels import Units
from ._maps import field_map
from ._phase_space import Range, phase_space
from ._quantities import evolves_magnetic_field
from ._reconnection import current_sheets, reconnected_flux
from ._select import Species, pick, require, space_dimensions
from ._spectrum import hermite_spectrum
from ._style import style
from ._walls import densities, wall_fluxes
from ._waves import wave_spectrum

Panel = Callable[..., Axes]
# Theory builds the initial state, which a machine that only draws may not be able to hold.
_LARGEST_STATE = 2**24


def has_field_lines(run: xr.Dataset) -> bool:
    if not evolves_magnetic_field(run) or len(space := space_dimensions(run)) < 2 or run["component"].size < 3:
        return False
    energy = run["magnetic_energy"]
    return bool(energy.sel(component=space[:2]).max() > 1e-20 * energy.max())


def _panels(run: xr.Dataset, f: Panel, species: Species, time: When, wants_f: bool) -> list[Panel]:
    """Those that suit the run, and that its selection leaves possible."""
    space = space_dimensions(run)
    is_periodic = bool(space) and all(is_whole(run, name) for name in space)
    is_small = pick(run["coefficients"], "snapshot_time", 0).size <= _LARGEST_STATE
    # A still picture marks no instant on its histories.
    cursor = time if isinstance(time, Animation) else None
    rows: dict[str, Panel] = {}
    if "time" in run.dims:
        rows = {
            "field": partial(energies, time=cursor),
            "gains": partial(energies, change=True, time=cursor),
            "drifts": partial(drifts, time=cursor),
        }
    has_field = field_model(run) != "none"
    if has_field and is_periodic and is_small and map_time_axis(run) in run.dims and not has_field_lines(run):
        rows["field"] = partial(field_amplitude, time=cursor)
    spectrum = partial(wave_spectrum, time=time) if is_periodic else None
    modes = partial(hermite_spectrum, species=species, time=cursor)
    density = partial(field_map, variable="density", species=species, time=time)
    history = partial(field_map, time=cursor) if space else None

    panels: list[Panel | None]
    if "wall" in run.coords and space:
        potential = partial(field_map, variable="potential", on=space[:2], time=time) if has_field else None
        fluxes = partial(wall_fluxes, time=cursor) if run.sizes.get("time", 0) > 1 else None
        light = partial(field_map, time=time if len(space) > 1 else cursor) if evolves_magnetic_field(run) else None
        last = light or (modes if len(space) == 1 else density)
        panels = [partial(densities, time=time), potential, fluxes, f, last, rows.get("drifts")]
    elif len(mode_names(run)) == 1 and not evolves_magnetic_field(run):
        panels = [f, rows.get("field") if has_field else history, modes, rows.get("drifts")]
    elif len(space) < 2:
        panels = [f, history, modes if is_small else spectrum, *rows.values()]
    elif has_field_lines(run):
        (normal,) = set("xyz") - set(space[:2])
        through = partial(field_map, variable="magnetic_field", component=normal, time=time)
        if map_time_axis(run) in run.dims and current_sheets(run):
            rows["field"] = partial(reconnected_flux, time=cursor)
        elif is_periodic:
            rows["field"] = partial(wave_spectrum, variable="magnetic_field", time=time)
        panels = [partial(field_lines, time=time), through, f if wants_f else density, *rows.values()]
    else:
        panels = [
            density,
            partial(field_map, time=time) if evolves_magnetic_field(run) else spectrum,
            f,
            *rows.values(),
        ]
    return [panel for panel in panels if panel]


def _caveats(run: xr.Dataset, units: Units) -> list[str]:
    attributes, caveats = run.attrs, []
    if attributes["status"] != "complete":
        caveats.append(f"Status: {attributes['status']}, at {units.place('time', attributes['time_reached'])}")
    if attributes.get("estimated_error", 0) > attributes.get("accuracy", 0):
        until = units.place("time", attributes["holds_until"])
        caveats.append(f"The accuracy of {attributes['accuracy']:g} holds only until {until}")
    return caveats


def overview(
    run: xr.Dataset,
    *,
    species: Species = None,
    time: When = None,
    velocities: Range | Mapping[str, Range] | None = None,
    log: bool | None = None,
    change: bool | None = None,
    si: bool = False,
) -> Figure:
    """Draw the four or six pictures that suit a run. The arguments are those of `phase_space`.

    In 1D1V with Poisson's equation they are phase space, the field, the Hermite spectrum and the drifts.
    Without a self-consistent field, the density or the mean velocity takes the field's place. Between
    walls, the first three are the densities, the potential and the fluxes to the walls.
    """
    require(run, "snapshot_time", "coefficients")
    f = partial(phase_space, species=species, time=time, velocities=velocities, log=log, change=change)
    panels = _panels(run, f, species, time, any(given is not None for given in (velocities, log, change)))
    columns = 3 if len(panels) > 4 else min(len(panels), 2)
    rows = -(-len(panels) // columns)
    with style():
        figure = plt.figure(figsize=(14 if columns == 3 else 5 * columns, (3.7 if columns == 3 else 3.3) * rows))
        places = [figure.add_subplot(rows, columns, index + 1) for index in range(len(panels))]
        try:
            for panel, axes in zip(panels, places, strict=True):
                panel(run, axes, si=si)
        except BaseException:
            plt.close(figure)
            raise
        if caveats := _caveats(run, Units(run, si)):
            figure.suptitle(". ".join(caveats))
    return figure
