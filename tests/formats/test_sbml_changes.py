"""Whatever is changed in a model is in the text that is written for it."""

from dataclasses import replace

import pytest
from sbml_cases import BACK, LOCAL, READABLE, model, reaction, species
from support import libsbml_errors

from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.formula import product
from sbml_wr.exact.numbers import Rational
from sbml_wr.formats import infix
from sbml_wr.formats.document import load
from sbml_wr.formats.files import Source
from sbml_wr.formats.sbml.writer import write_sbml
from sbml_wr.model.definition import Kind, Quantity, mass_action

WITH_E = model(reaction("R", "A", "B", "c*k*A", LOCAL) + BACK, Species=species("E"))


def rewritten(text, change):
    document = load(Source(text.encode()))
    wanted = change(document.model)
    output = write_sbml(document.tree(), document.model, wanted)
    assert libsbml_errors(output) == set()
    return wanted, load(Source(output.encode())).model, output


def changed(m, id, **fields):
    return replace(m, quantities={**m.quantities, id: replace(m.quantities[id], **fields)})


CHANGES = {
    "a start": lambda m: changed(m, "B", value=Rational(9)),
    "a local parameter": lambda m: changed(m, "R.k", value=Rational(9)),
    "a species held constant": lambda m: changed(m, "E", constant=True, boundary=True),
    "an amount for a concentration": lambda m: changed(m, "E", concentration=False),
    "a rate rule": lambda m: replace(m, rate_rules={"E": infix.parse("A/(1 + E)")}),
    "a species less": lambda m: replace(
        m, quantities={id: q for id, q in m.quantities.items() if id != "E"}
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_is_read_back(name):
    wanted, reread, _ = rewritten(WITH_E, CHANGES[name])
    assert reread == wanted


@pytest.mark.parametrize(
    "name", ["level 1 version 2", "level 2 version 4", "a stoichiometry from a rule", "a catalyst"]
)
def test_new_laws_leave_the_stoichiometry(name):
    def with_laws(m):
        new = {"q": Quantity("q", Kind.PARAMETER, Rational(5))}
        reactions = tuple(replace(r, law=product(["q", "A"])) for r in m.reactions)
        return replace(m, quantities={**m.quantities, **new}, reactions=reactions)

    wanted, reread, _ = rewritten(READABLE[name][0], with_laws)
    assert (reread.reactions, reread.quantities["q"]) == (wanted.reactions, wanted.quantities["q"])


def test_a_reaction_that_gets_its_first_law_keeps_its_description():
    bare = """<reaction id="R" name="a &lt; &quot;b&quot;" sboTerm="SBO:0000185" reversible="false"
    fast="false"><notes><p xmlns="http://www.w3.org/1999/xhtml">Seen</p></notes><listOfReactants>
    <speciesReference id="n" species="A" stoichiometry="2" constant="true"/></listOfReactants>
    <listOfModifiers><modifierSpeciesReference species="B"/></listOfModifiers></reaction>"""
    wanted, reread, output = rewritten(
        model(bare), lambda m: replace(m, reactions=(replace(m.reactions[0], law="k"),))
    )
    assert reread == wanted
    assert (reread.reactions[0].modifiers, reread.reactions[0].name) == (("B",), 'a < "b"')
    assert ("Seen" in output, "SBO:0000185" in output) == (True, True)


def test_a_rational_factor_lists_its_species_and_is_not_called_mass_action():
    edge = make_complex({"A": 1}), make_complex({"B": 1})
    new = mass_action("J", edge, infix.parse("k/(1 + E)"))
    _, reread, output = rewritten(WITH_E, lambda m: replace(m, reactions=(new,)))
    assert (reread.reactions[0].law, reread.reactions[0].modifiers) == (new.law, ("E",))
    assert "sboTerm" not in output
