"""An anti-symmetric Hermite solver for Vlasov-Poisson and Vlasov-Maxwell. Pictures are in `vlaskew.plot`."""

from . import _core
from ._accuracy import Convergence, Refinement, converge
from ._advice import Report, check, example
from ._distribution import distribution
from ._errors import Error, InputError, RunError, RunWarning
from ._export import export
from ._files import open
from ._runs import convert, resume, run
from ._scans import open_scan, scan
from ._simulation import Simulation
from ._theory import Wave, fit, theory
from ._units import to_si

__version__ = _core.version
__all__ = [
    "Convergence",
    "Error",
    "InputError",
    "Refinement",
    "Report",
    "RunError",
    "RunWarning",
    "Simulation",
    "Wave",
    "check",
    "converge",
    "convert",
    "distribution",
    "example",
    "export",
    "fit",
    "open",
    "open_scan",
    "resume",
    "run",
    "scan",
    "theory",
    "to_si",
]
