"""Judges the steady states of a certificate against a model. It imports none of the search."""

from sbml_wr.model.definition import Model
from sbml_wr.results.certificate import Invalid

from .certificate import SteadyClaim, read_claim
from .core_odes import Unknown, core_odes
from .elimination import Refused
from .replay import check_steady_states
from .rings import TooLarge


def judge_steady_states(model: Model, data: object) -> SteadyClaim:
    """The claim, if it holds. Raises `Invalid`, or ValueError if it is malformed."""
    claim = read_claim(data)
    read = core_odes(model, claim.keeps_parameters)
    if isinstance(read, Unknown):
        raise Invalid("the model has no core whose rates are rational and constant in time")
    if taken := (claim.description.formulas.keys() & model.ids()) - read.odes.rows.keys():
        raise Invalid(f"{min(taken)} is no species of the core, and cannot have a formula")
    try:
        check_steady_states(read.odes, claim.derivation, claim.description)
    except Refused as fault:
        raise Invalid(str(fault)) from None
    except TooLarge:
        raise Invalid("its steady states are too large to check") from None
    return claim
