"""What a valid certificate of steady states shows. It imports none of the search."""

from sbml_wr.steady_states.rules.certificate import SteadyClaim


def proved(claim: SteadyClaim) -> str:
    """As a clause."""
    found = claim.description
    scope = " at any positive values of the kept parameters" if claim.keeps_parameters else ""
    if found.status == "none":
        return f"the core has no positive steady state{scope}"
    if found.status == "implicit":
        return (
            f"its formulas and equations hold at exactly the core's positive steady states{scope}"
        )
    where = ", where its conditions hold, and elsewhere there are none" if found.conditions else ""
    return f"its formulas solve the core's ODEs and give all positive steady states{scope}{where}"
