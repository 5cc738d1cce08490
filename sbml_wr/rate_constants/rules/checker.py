"""Judges a certificate of `rates` against a model. It imports none of the search."""

from typing import NamedTuple

from sbml_wr.errors import InputError, Unsupported
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.results.certificate import Invalid, Json

from .certificate import check_never, from_json
from .free_odes import FreeOdes
from .terms import named_terms


class RatesJudgement(NamedTuple):
    loaded: LoadedModel
    odes: FreeOdes | None = None  # for which it is proved
    fault: str | None = None


def judge_rates(loaded: LoadedModel, certificate: Json) -> RatesJudgement:
    try:
        steps, odes = from_json(certificate), named_terms(loaded.model)
        check_never(steps, odes)
    except InputError:
        raise
    except (Invalid, Unsupported, ValueError) as fault:
        return RatesJudgement(loaded, fault=str(fault))
    return RatesJudgement(loaded, odes)
