"""SBML as other tools export it. libsbml and libroadrunner are the oracles."""

import re

import libsbml
import numpy as np
import pytest
from sbml_cases import BACK, LOCAL, exchange, model, parameter, reaction, rule, species, with_math
from support import libsbml_errors, sbml, terms, trajectory

from sbml_wr import InputError, read, realize
from sbml_wr.api.reading import loaded_model
from sbml_wr.exact.formula import Apply
from sbml_wr.formats.sbml.loadable import with_placeholders

URI = "http://www.sbml.org/sbml/level3/version1/{}/version1"


def with_package(text, name):
    declaration = f'xmlns:{name}="{URI.format(name)}" {name}:required="true"'
    return text.replace("<sbml ", f"<sbml {declaration} ")


def point(size="", **parts):
    compartment = f'<compartment id="d" spatialDimensions="0" {size} constant="true"/>'
    pools = species("A") + species("B", "d", parts.pop("start", 'initialAmount="1"'))
    return model(pools=pools, Compartments=compartment, **parts)


@pytest.mark.parametrize(
    ("text", "backward"),
    [
        (point('size="8"'), 0.25),
        (point('size="8"', start='initialConcentration="1"'), 0.25),
        (point(InitialAssignments='<initialAssignment symbol="d">{8}</initialAssignment>'), 0.25),
        (point(), 2),
    ],
    ids=["size", "concentration", "assigned", "no size"],
)
def test_a_level_3_size_counts_without_dimensions(text, backward):
    assert terms(read(text)) == exchange(3, backward)
    a, b = trajectory(text, ["A", "B"], 50)[-1]
    assert 3 * a == pytest.approx(backward * b)


@pytest.mark.parametrize("ids", ["", ' id="n{}"'])
def test_unstated_stoichiometry_is_one_with_a_warning(ids):
    text = re.sub(' stoichiometry="1"', lambda match: ids.format(match.start()), model())
    assert terms(read(text)) == exchange()
    assert "stoichiometry of species in R, Back is not given" in read(text).warnings[0]
    assert realize(text, verify=False).sbml.count('stoichiometry="1"') == 4


def test_a_computed_stoichiometry_is_not_unstated():
    product = '<speciesReference id="n" species="B" constant="true"/>'
    assignment = '<initialAssignment symbol="n">{2}</initialAssignment>'
    found = read(model(reaction("R", "A", [product], "c*A"), InitialAssignments=assignment))
    assert (terms(found), found.warnings) == ({"A": {"A": -1, "B": 2}}, ())


def test_ports_alone_are_no_hierarchy_and_none_is_left_dangling():
    ports = "".join(f'<comp:port comp:id="to_{id}" comp:idRef="{id}"/>' for id in ("A", "R"))
    text = model().replace("</model>", f"<comp:listOfPorts>{ports}</comp:listOfPorts></model>")
    output = realize(with_package(text, "comp"), verify=False).sbml
    assert terms(read(output)) == exchange()
    assert ("to_A" in output, "to_R" in output, libsbml_errors(output)) == (True, False, set())


def test_distrib_is_refused_only_where_it_draws():
    spread = """<distrib:listOfUncertainties><distrib:uncertainty><distrib:uncertParameter
    distrib:type="variance" distrib:value="1"/></distrib:uncertainty>
    </distrib:listOfUncertainties>"""
    text = model(Parameters=f'<parameter id="p" value="1" constant="true">{spread}</parameter>')
    assert terms(read(with_package(text, "distrib"))) == exchange()
    normal = '<csymbol definitionURL="http://www.sbml.org/sbml/symbols/distrib/normal">n</csymbol>'
    draft = text.replace(spread, "<distrib:drawFromDistribution/>")
    for drawing in (with_math(f"<apply>{normal}<ci>k</ci><cn>1</cn></apply>"), draft):
        result = realize(with_package(drawing, "distrib"))
        assert (result.status, "distrib" in result.message) == ("unsupported", True)


@pytest.mark.parametrize("depth", [1, 3])
@pytest.mark.parametrize(
    "math",
    [
        "<apply><plus/><ci>k</ci><cn>1</cn></apply>",
        "<apply><minus/><cn>7</cn><ci>k</ci></apply>",
        "<piecewise><piece><cn>4</cn><true/></piece></piecewise>",
    ],
)
def test_a_doubled_apply_is_a_bracket(math, depth):
    text = with_math("<apply>" * depth + math + "</apply>" * depth)
    assert terms(read(text)) == exchange(4)
    plain = trajectory(with_math(math), ["A"], 1)
    np.testing.assert_allclose(trajectory(text, ["A"], 1), plain)


UNUSED = {
    "global": model(Parameters=parameter("spare")),
    "in an observable": model(Parameters=parameter("p") + parameter("o"), Rules=rule("o", "p*A")),
    "shadowed": model(reaction("R", "A", "B", "c*k*A", LOCAL) + BACK).replace(' value="3"', ""),
    "local": model(reaction("R", "A", "B", "c*A", LOCAL.replace(' value="7"', "")) + BACK),
}


@pytest.mark.parametrize("name", UNUSED)
def test_a_parameter_without_effect_needs_no_value(name):
    text = with_placeholders(UNUSED[name], loaded_model(UNUSED[name]).model)
    assert text.count('value="1"') == 1
    assert trajectory(text, ["A"], 1)[-1] < 2


def test_a_parameter_with_an_effect_gets_no_placeholder():
    parameters = parameter("p") + parameter("v")
    text = model(reaction("R", "A", "B", "v*A"), Parameters=parameters, Rules=rule("v", "2*p"))
    assert with_placeholders(text, loaded_model(text).model) == text


def event(level, version, attributes="", flags="", parts="<delay>{2}</delay>"):
    body = f"""<listOfParameters><parameter id="p" value="1" constant="false"/></listOfParameters>
    <listOfEvents><event {attributes}><trigger {flags}>{{1}}</trigger>{parts}
    <listOfEventAssignments><eventAssignment variable="p">{{3}}</eventAssignment>
    </listOfEventAssignments></event></listOfEvents>"""
    return sbml(body, level, version)


@pytest.mark.parametrize(("level", "version"), [(2, 1), (2, 3), (2, 4), (3, 1), (3, 2)])
@pytest.mark.parametrize("off", ["", "useValuesFromTriggerTime", "persistent", "initialValue"])
def test_the_flags_of_an_event_are_libsbmls(level, version, off):
    def flags(*names):
        said = [name for name in names if level == 3 or name == off]
        return " ".join(f'{name}="{str(name != off).lower()}"' for name in said)

    text = event(
        level, version, flags("useValuesFromTriggerTime"), flags("persistent", "initialValue")
    )
    (ours,), document = loaded_model(text).model.events, libsbml.readSBMLFromString(text)
    theirs = document.getModel().getEvent(0)
    assert (ours.use_values_from_trigger_time, ours.persistent, ours.initial_value) == (
        theirs.getUseValuesFromTriggerTime(),
        theirs.getTrigger().getPersistent(),
        theirs.getTrigger().getInitialValue(),
    )


def test_each_part_of_an_event_has_its_place():
    (delayed,) = loaded_model(event(3, 2)).model.events
    (first,) = loaded_model(event(3, 2, parts="<priority>{2}</priority>")).model.events
    assert (delayed.delay, delayed.priority, first.delay, first.priority) == (2, None, None, 2)
    (never,) = loaded_model(re.sub("<trigger.*</trigger>", "", event(3, 2))).model.events
    assert never.timing == (Apply("false"), 2)
    with pytest.raises(InputError, match="'no' is no valid persistent"):
        read(event(3, 1, flags='persistent="no"'))
