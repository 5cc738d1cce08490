"""What the attempt at one relation proves, and the warnings that attempts share."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ..domain.answer import Realization, Refutation, Relation, Status, Translation
from ..domain.options import Options
from ..domain.system import KineticSystem
from ..domain.wording import some
from ..proof.certificate import Claim
from ..proof.reasons import Reason

ZERO_AT_START = "Some rates are zero at the start, and the graph counts their reactions."


@dataclass(frozen=True)
class Verdict:
    relation: Relation
    status: Status
    reason: Reason | None = None  # unless it is found
    answer: Realization | Translation | Refutation | None = None
    system: KineticSystem | None = None
    claim: Claim | None = None
    free: frozenset[str] = frozenset()  # the parameters for whose every value the answer holds
    warnings: tuple[str, ...] = ()
    remedy: str = ""  # the next option, where the cause dictates it


def left_out(idle: Sequence[str], options: Options) -> tuple[str, ...]:
    hint = " --keep-parameters keeps them." * (not options.keep_parameters)
    warning = f"Left out, because their rate is zero at these values: {some(idle)}.{hint}"
    return (warning,) * bool(idle)


def fixed_stoichiometries(ids: Collection[str]) -> tuple[str, ...]:
    return (f"Stoichiometries keep their present values: {some(sorted(ids))}.",) * bool(ids)
