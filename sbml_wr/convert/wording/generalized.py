"""What a translation gives as a generalized network: kinetic complexes and steady states."""

from collections.abc import Iterator, Mapping

from sbml_wr.convert.generalized import Generalized
from sbml_wr.convert.result import Outcome, steady_states_of
from sbml_wr.english import some
from sbml_wr.exact.complexes import Complex, show_complex, show_monomial
from sbml_wr.results.certificate import Json
from sbml_wr.results.record import complex_record
from sbml_wr.results.summary import Section


def sections(outcome: Outcome) -> Iterator[Section]:
    general, system = outcome.generalized, outcome.verdict.fluxes
    when = " at the present parameter values" if system and system.reading.free else ""
    if general:
        yield _kinetic_complexes(general, when)
    if steady := steady_states_of(outcome):
        from sbml_wr.steady_states.wording import listing as steady_states  # python-flint

        yield from steady_states.sections(steady)
        yield Section("These steady states are only at the model's own value of", steady.read.fixed)
    elif general and general.steady_states:
        yield _monomials(general.steady_states, when)


def record(outcome: Outcome) -> Json:
    record: Json = dict.fromkeys(("kinetic_complexes", "kinetic_deficiency", "steady_states"))
    if general := outcome.generalized:
        record["kinetic_complexes"] = {
            show_complex(y): [*map(show_complex, own)]
            for y, own in general.kinetic_complexes.items()
        }
        record["kinetic_deficiency"] = general.kinetic_deficiency
        if states := general.steady_states:
            record["steady_states"] = {
                s: {"coefficient": c, "monomial": complex_record(y)} for s, (c, y) in states.items()
            }
    record["all_steady_states"] = None
    if steady := steady_states_of(outcome):
        from sbml_wr.steady_states.wording import listing as steady_states  # python-flint

        record["all_steady_states"] = steady_states.record(steady, outcome.loaded)
    return record


def _kinetic_complexes(general: Generalized, when: str) -> Section:
    deficiency = general.kinetic_deficiency
    title = f"one at each vertex; kinetic-order deficiency {deficiency}"
    if deficiency is None:
        title = "more than one at some vertex, so there is no kinetic-order deficiency"
    kinetic = general.kinetic_complexes.items()
    lines = [f"{show_complex(y)} : {' | '.join(map(show_complex, own))}" for y, own in kinetic]
    return Section(f"Kinetic complexes{when} ({title})", lines)


def _monomials(states: Mapping[str, tuple[float, Complex]], when: str) -> Section:
    """The tree constants reach networks that are too large for the elimination."""
    free = [s for s, (_, y) in states.items() if y == ((s, 1),)]
    lines = [
        f"{s} = {c:.6g}*{show_monomial(y)}" if y else f"{s} = {c:.6g}"
        for s, (c, y) in states.items()
        if s not in free
    ]
    which = f", for any positive {some(free, most=12)}" if free else ""
    return Section(f"All positive steady states{when}, in amounts{which}", lines)
