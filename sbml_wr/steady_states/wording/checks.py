"""What a valid certificate of steady states shows. It imports none of the search."""

from collections import Counter
from collections.abc import Iterable

from sbml_wr.english import some
from sbml_wr.steady_states.rules.checker import Confirmed
from sbml_wr.steady_states.rules.core_odes import CoreOdes
from sbml_wr.steady_states.rules.equations import SteadyState

STABILITY = {True: "stable", False: "unstable", None: "undecided"}


def stabilities(states: Iterable[SteadyState]) -> str:
    """Count the states by their stability, as in "2 stable, 1 unstable"."""
    tally = Counter(state.stable for state in states)
    return ", ".join(f"{tally[key]} {word}" for key, word in STABILITY.items() if tally[key])


def for_all(read: CoreOdes) -> str:
    """Say for which values and totals the steady states were found, as the end of a clause."""
    which = some(read.parameters, most=8) if read.fixed else "the parameters"
    parts = [
        f"at any positive values of {which}" if read.parameters else "",
        read.totals.clause(read.parameters.values()),
        f"with {some(read.core.absent)} at zero" if read.core.absent else "",
    ]
    return "".join(f", {part}" for part in parts if part)


def proved(confirmed: Confirmed) -> str:
    """Say it as a clause."""
    found, scope = confirmed.claim.description, for_all(confirmed.read)
    if found.status == "none":
        return f"the core has no positive steady state{scope}"
    if found.status == "implicit":
        return (
            f"its formulas and equations hold at exactly the core's positive steady states{scope}"
        )
    where = ", where its conditions hold, and elsewhere there are none" if found.conditions else ""
    return f"its formulas solve the core's ODEs and give all positive steady states{scope}{where}"
