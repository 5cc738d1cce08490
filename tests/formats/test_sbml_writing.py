import gzip
import os
import re

import generators
import libsbml
import pytest
from sbml_cases import READABLE, model, parameter, reaction, rule
from support import MODELS, assert_follows, libsbml_errors, run, terms

from sbml_wr import InputError, read, realize, verify, write

RDF = """<annotation><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
 xmlns:q="http://biomodels.net/{0}-qualifiers/"><rdf:Description rdf:about="#{1}"><q:is><rdf:Bag>
<rdf:li rdf:resource="urn:miriam:{1}"/></rdf:Bag></q:is></rdf:Description>
</rdf:RDF>{2}</annotation>"""


@pytest.mark.parametrize("name", READABLE)
def test_the_output_is_valid_and_follows_the_input(name):
    text, _ = READABLE[name]
    result = realize(text, verify=False, allow="translated")
    assert libsbml_errors(result.sbml) == set()
    assert terms(read(result.sbml)) == terms(read(text))
    if name not in ("level 1 version 1", "a long flat sum"):  # which libroadrunner cannot load
        assert_follows(result, ["A", "B", *["v"] * ('id="v"' in text)], end=1)


@pytest.mark.parametrize(
    ("name", "level"),
    [("level 1 version 2", (2, 4)), ("level 2 version 4", (2, 4)), ("level 2 version 5", (2, 5)),
     ("plain", (3, 1)), ("level 3 version 2", (3, 2))],
)  # fmt: skip
def test_the_level_is_kept_where_it_can_hold_the_result(name, level):
    document = libsbml.readSBMLFromString(realize(READABLE[name][0], verify=False).sbml)
    assert (document.getLevel(), document.getVersion()) == level


def test_each_reaction_is_irreversible_mass_action_with_its_own_parameter():
    document = libsbml.readSBMLFromString(realize(MODELS / "paper_1.xml", verify=False).sbml)
    reactions = list(document.getModel().getListOfReactions())
    assert len(reactions) == 8
    for new in reactions:
        assert not new.getReversible()
        assert new.getKineticLaw().getSBOTerm() == 163
        assert document.getModel().getParameter(f"k_{new.getId()}").getValue() > 0
    assert {law["kind"] for law in read(document).to_json()["reactions"]} == {"mass action"}


def test_what_is_still_true_is_kept_and_the_rest_is_dropped():
    notes = '<notes><p xmlns="http://www.w3.org/1999/xhtml">As published</p></notes>'
    layout = '<d:layout xmlns:d="urn:celldesigner" reaction="R"/>'
    text = model(
        attributes='metaid="whole" name="Named"',
        Parameters=parameter("T"),
        Rules=rule("T", "A + B"),
    )
    text = text.replace("<listOfComp", notes + RDF.format("model", "whole", layout) + "<listOfComp")
    text = re.sub(
        '<species id="A"(.*?)/>',
        r'<species id="A" metaid="a" name="Ä" substanceUnits="mole"\1>'
        + RDF.format("biology", "a", "")
        + "</species>",
        text,
    )
    output = realize(text, verify=False).sbml
    kept = [
        'name="Named"',
        "As published",
        'name="Ä"',
        "urn:miriam:a",
        'substanceUnits="mole"',
        'variable="T"',
    ]
    assert [part for part in [*kept, "Written by sbml-wr"] if part not in output] == []
    assert "celldesigner" not in output
    assert (output.count("<q:is>"), output.count("<q:isDerivedFrom>")) == (1, 1)
    assert libsbml_errors(output) == set()


def test_new_ids_avoid_the_models_own():
    text = model(reaction("wr_1", "A", "B", "c*(A - B)"), Parameters=parameter("k_wr_2", 1))
    assert libsbml_errors(realize(text).sbml) == set()


@pytest.mark.parametrize("variable", ["B", "c"])
def test_the_rate_of_what_became_an_observable(variable):
    text = f"""A => 2 B; A; 2 B => A; B; A = 1; B = 0.2; o := rateOf({variable})
    compartment c = 2; c' = 3 - c"""
    assert_follows(realize(text, allow="conjugate"), ["A", "B", "o"])


@pytest.mark.parametrize("seed", range(12))
def test_rates_over_twelve_decades_survive_the_file(seed):
    hidden = generators.small(seed, species=2, size=6, decades=12)
    original = read(generators.as_crn(generators.disguised(hidden)))
    reread = terms(read(realize(original, verify=False).sbml))
    for monomial, vector in terms(original).items():
        assert {s: reread[monomial][s] for s in vector} == pytest.approx(vector, rel=1e-9, abs=0)


def test_rate_constants_are_short_decimals_where_there_is_freedom():
    rates = realize(MODELS / "paper_1.xml", verify=False).network.rates
    assert all((100 * k).denominator == 1 for k in rates.values())


def test_the_same_input_gives_the_same_bytes():
    outputs = {
        run("realize", MODELS / "paper_1.xml", "-o", "-", "--no-verify", "--solver", solver,
            env=os.environ | {"PYTHONHASHSEED": seed}).stdout
        for seed, solver in (("1", "gurobi"), ("2", "highs"), ("3", "auto"))
    }  # fmt: skip
    assert len(outputs) == 1
    assert outputs.pop().startswith("<?xml")


@pytest.mark.parametrize("suffix", [".xml", ".sbml", ".ant", ".crn", ".xml.gz"])
@pytest.mark.parametrize("name", ["paper_1.xml", "burst.crn"])
def test_each_format_holds_the_model(name, suffix, tmp_path):
    path = tmp_path / f"out{suffix}"
    write(realize(MODELS / name, allow="conjugate", verify=False), path)
    assert read(path).network.weakly_reversible
    assert verify(MODELS / name, path, starts=0)
    assert suffix != ".xml.gz" or gzip.decompress(path.read_bytes()).startswith(b"<?xml")


def test_a_list_of_reactions_refuses_what_it_would_lose(tmp_path):
    result = realize("A -> B; A - B; A = 1; B = 0; at (time > 1): A = 2", verify=False)
    with pytest.raises(InputError, match="no events"):
        write(result, tmp_path / "out.crn")
    assert not list(tmp_path.iterdir())


def test_the_input_is_never_overwritten(tmp_path):
    (source := tmp_path / "in.xml").write_text(model())
    (tmp_path / "link.xml").symlink_to(source)
    for name in ("in.xml", "link.xml"):
        with pytest.raises(InputError, match="never overwritten"):
            write(realize(source, verify=False), tmp_path / name)
    assert source.read_text() == model()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "out.xml").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="No space left"):
        write(realize(model(), verify=False), path)
    assert [(p, p.read_text()) for p in tmp_path.iterdir()] == [(path, "old")]
