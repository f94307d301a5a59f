"""Pictures. `overview` and `scan` make a figure, and `movie` a file; the others also draw on axes of your own.

Each takes a run or a selection of it, and reads only what it draws. Times, positions and velocities in their
arguments are normalised, also where `si=True` labels the picture in SI.
"""

from ._drifts import drifts
from ._energies import energies
from ._field import field_amplitude
from ._field_lines import field_lines
from ._maps import field_map
from ._movie import movie
from ._overview import overview
from ._phase_space import phase_space
from ._reconnection import reconnected_flux
from ._scan import scan
from ._spectrum import hermite_spectrum
from ._style import style
from ._walls import densities, wall_fluxes
from ._waves import dispersion, wave_spectrum

__all__ = [
    "densities",
    "dispersion",
    "drifts",
    "energies",
    "field_amplitude",
    "field_lines",
    "field_map",
    "hermite_spectrum",
    "movie",
    "overview",
    "phase_space",
    "reconnected_flux",
    "scan",
    "style",
    "wall_fluxes",
    "wave_spectrum",
]
