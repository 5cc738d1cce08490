"""Weakly reversible realizations of SBML models, and proofs of what they do in the long run.

Only the names in `__all__` are public. Each loads what it needs when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import Error, InputError, LimitReached, Unsupported
from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api.analyzing import Analysis, Behaviour, Observed, SpeciesFate, analyze
    from .api.batches import Batch, read_batch
    from .api.checking import Check, check
    from .api.model import KineticModel, Network
    from .api.plotting import plot_difference, plot_graph, plot_trajectories, plot_vectors
    from .api.rates import Rates, rates
    from .api.reading import ModelSource, from_matrices, read
    from .api.realizing import enumerate_realizations, realize
    from .api.result import Result
    from .api.scanning import Scan, scan
    from .api.steady_states import SteadyStates
    from .api.switching import Multistationarity, multistationarity
    from .api.verifying import Verification, verify
    from .api.writing import write, write_certificate, write_graph, write_report

__all__ = [
    "Analysis", "Batch", "Behaviour", "Check", "Error", "InputError", "KineticModel",
    "LimitReached", "ModelSource", "Multistationarity", "Network", "Observed", "Rates", "Result",
    "Scan", "SpeciesFate", "SteadyStates", "Unsupported", "Verification", "__version__", "analyze",
    "check", "enumerate_realizations", "from_matrices", "multistationarity", "plot_difference",
    "plot_graph", "plot_trajectories", "plot_vectors", "rates", "read", "read_batch", "realize",
    "scan", "verify", "write", "write_certificate", "write_graph", "write_report",
]  # fmt: skip

_HOMES = {
    "api.analyzing": ("Analysis", "Behaviour", "Observed", "SpeciesFate", "analyze"),
    "api.batches": ("Batch", "read_batch"),
    "api.checking": ("Check", "check"),
    "api.model": ("KineticModel", "Network"),
    "api.plotting": ("plot_difference", "plot_graph", "plot_trajectories", "plot_vectors"),
    "api.rates": ("Rates", "rates"),
    "api.reading": ("ModelSource", "from_matrices", "read"),
    "api.realizing": ("enumerate_realizations", "realize"),
    "api.result": ("Result",),
    "api.scanning": ("Scan", "scan"),
    "api.switching": ("Multistationarity", "multistationarity"),
    "api.steady_states": ("SteadyStates",),
    "api.verifying": ("Verification", "verify"),
    "api.writing": ("write", "write_certificate", "write_graph", "write_report"),
}


def _load(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # or a type checker would accept any misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    return __all__
