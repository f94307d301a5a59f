"""A run at a glance."""

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.figure import Figure

from ._drifts import drifts
from ._field import field_amplitude
from ._phase_space import Species, phase_space
from ._spectrum import hermite_spectrum
from ._style import require_classic, style


def overview(run: xr.Dataset, *, species: Species = None, time: float | None = None) -> Figure:
    """Draw phase space, the field, the Hermite spectrum and the drifts. The arguments are `phase_space`'s."""
    require_classic(run)
    with style():
        figure, axes = plt.subplots(2, 2, figsize=(10, 6.6))
        phase_space(run, axes[0, 0], species=species, time=time)
        field_amplitude(run, axes[0, 1])
        hermite_spectrum(run, axes[1, 0], species=species)
        drifts(run, axes[1, 1])
        if run.attrs["status"] != "complete":
            figure.suptitle(f"Status: {run.attrs['status']}, at $t$ = {run.attrs['time_reached']:.4g}")
    return figure
