"""What is written must be valid, load as it is, and be accepted by our own commands."""

import json
import zipfile

import pytest
from support import assert_follows, libsbml_errors

from sbml_wr import check, realize, verify, write
from sbml_wr.simulation.runner import preload

PIECES = "piecewise(l*(1 - sin(time)*3), time < 5, 0)"
RULES = "l := 1/tau; tau = 2; H = 0.5"
OLD = """<sbml xmlns="http://www.sbml.org/sbml/level{level}" level="{level}" version="{version}">
<model {id}="m">{description}
<listOfCompartments><compartment {id}="c"/></listOfCompartments><listOfSpecies>
<species {id}="A" compartment="c" initialAmount="3"/>
<species {id}="B" compartment="c" initialAmount="1"/>{more}</listOfSpecies>
<listOfReactions><reaction {id}="r">
<listOfReactants><speciesReference species="A"/></listOfReactants>
<listOfProducts><speciesReference species="B"/></listOfProducts>
{law}</reaction></listOfReactions></model></sbml>"""
LEVELS = [
    {"level": 1, "version": 2, "id": "name", "law": '<kineticLaw formula="A - B"/>'},
    {
        "level": 2,
        "version": 1,
        "id": "id",
        "law": '<kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">'
        "<apply><minus/><ci>A</ci><ci>B</ci></apply></math></kineticLaw>",
    },
]
FRACTIONS = [
    "1/3 A -> B ; 1\nB -> 1/3 A ; 2",
    "A -> B ; 1/3\nB -> A ; 2/7",
    "A' = B/3 - A/7\nB' = A/7 - B/3\nA(0) = 1/3",
]


def archived(result, tmp_path):
    write(result, path := tmp_path / "result.omex")
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize(
    "model",
    [
        f"u := {PIECES}; H' = u - H",
        f"H' = {PIECES} + l - H",
        f"H' = {PIECES} - H; G' = l - G/(1 + G); G = 1",
        "H' = piecewise(1, time < 5, 2, l > H, 0) + l - H/(1 + H)",
        f"u := {PIECES}; J1: => 2 H; u + l; J2: H => ; H/(1 + H)",
    ],
)
def test_a_piecewise_rate_loads_with_tellurium_s_own_settings(model):
    result = realize(f"{model}; {RULES}", allow="translated", starts=0)
    assert result, result.message
    preload().loadSBMLModel(result.sbml + "<!-- not the code that the check compiled -->")
    assert "LLVM" not in result.verification.message


def test_a_setting_that_the_check_needed_is_named(tmp_path):
    model = f"J1: -> H; {PIECES} + l; J2: H => ; H/(1 + H); {RULES}"
    result = realize(model, allow="translated", starts=0)
    assert "loads the first model only after `roadrunner.Config" in result.verification.message
    assert "loads `input.xml` only after" in archived(result, tmp_path)["README.md"]


def test_a_placeholder_that_the_check_needed_is_named(tmp_path):
    result = realize("J1: A => B; A; J2: B => A; B; A = 2; B = 0; const unused", starts=0)
    assert "no value and no effect was 1: unused" in result.verification.message
    assert "is 1 in these files: unused" in archived(result, tmp_path)["README.md"]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("idle_species", [0, 450])
@pytest.mark.parametrize(
    "description",
    [
        '<annotation xmlns:x="http://example.org/x"><x:author/><x:date/></annotation>',
        "<annotation><author/></annotation>",
        "<notes>Plain text</notes>",
        "<notes><p>Plain text</p></notes>",
        '<notes><html xmlns="http://www.w3.org/1999/xhtml"><body>Plain text</body></html></notes>',
        "",
    ],
)
def test_an_old_file_gains_no_error(level, idle_species, description):
    species = '<species {}="S{}" compartment="c" initialAmount="1"/>'
    more = "".join(species.format(level["id"], n) for n in range(idle_species))
    text = OLD.format(description=description, more=more, **level)
    output = realize(text, verify=False).sbml
    assert libsbml_errors(output) <= libsbml_errors(text)
    assert 'version="4"' in output
    assert all((word in output) == (word in text) for word in ("author", "x:date", "Plain text"))


def with_units(version, attribute=""):
    """A rate rule in metres per second, which no reaction has."""
    namespace = "http://www.sbml.org/sbml/level2" + (f"/version{version}" if version > 1 else "")
    return f"""<sbml xmlns="{namespace}" level="2" version="{version}"><model id="m">
    <listOfCompartments><compartment id="c" size="1"/></listOfCompartments><listOfSpecies>
    <species id="S" compartment="c" initialConcentration="1" {attribute}/></listOfSpecies>
    <listOfParameters><parameter id="x" value="1" units="metre" constant="false"/>
    <parameter id="k" value="2" units="hertz"/><parameter id="rest" value="3" units="metre"/>
    </listOfParameters><listOfRules><rateRule variable="x">
    <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>k</ci>
    <apply><exp/><apply><divide/><ci>x</ci><ci>rest</ci></apply></apply>
    <apply><minus/><ci>rest</ci><ci>x</ci></apply></apply></math></rateRule></listOfRules>
    </model></sbml>"""


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_the_units_of_a_rate_rule_are_no_error_in_its_reaction(version):
    output = realize(with_units(version), allow="translated", verify=False).sbml
    assert libsbml_errors(output, units=True) == set()


def test_a_file_that_cannot_be_raised_gets_a_warning_for_each_new_error():
    text = with_units(1, 'spatialSizeUnits="litre"')
    result = realize(text, allow="translated", verify=False)
    new = libsbml_errors(result.sbml, units=True) - libsbml_errors(text, units=True)
    assert new
    assert all(f"[{id}]" in " ".join(result.warnings) for id in new)


@pytest.mark.parametrize("model", FRACTIONS)
@pytest.mark.parametrize("keep", [False, True])
def test_fractions_survive_in_the_archive(model, keep, tmp_path):
    files = archived(realize(model, starts=0, keep_parameters=keep), tmp_path)
    assert check(files["input.xml"], json.loads(files["certificate.json"]))
    assert not libsbml_errors(files["input.xml"]) | libsbml_errors(files["output.xml"])
    assert realize(files["output.xml"], verify=False).already_weakly_reversible
    assert verify(model, files["input.xml"], starts=0)


@pytest.mark.parametrize("absent", ["Z", "_free_Z_1_"])
def test_a_reduced_network_in_antimony_matches_its_original(absent, tmp_path):
    model = f"A -> B ; 1\nB -> A + W ; 2\nA + {absent} -> 2 {absent} ; 1\nA = 3\n{absent} = 0"
    write(realize(model, allow="reduced", verify=False), path := tmp_path / "core.ant")
    assert verify(model, path, starts=0)
    path.write_text(path.read_text().replace("only from starts", "from starts"))
    assert not verify(model, path, starts=0)


@pytest.mark.parametrize("back", ["B => A", "2 B => 2 A"])
def test_a_law_whose_directions_nearly_cancel_stays_whole(back):
    model = f"J1: A -> B; 1e12*(A - B)/(1 + A); J2: {back}; B; A = 1; B = 0"
    result = realize(model, allow="translated", starts=1)
    assert result, result.message
    assert result.sbml.count("<reaction ") == 2
    assert result.sbml.count('reversible="true"') == 1
    assert_follows(result, ["A", "B"])


def test_a_far_larger_output_gets_a_warning():
    ring = [f"S{j} + C{j} => S{(j + 1) % 60} + D{j}; 1/(1 + S0)" for j in range(60)]
    waste, fuel = (" + ".join(f"{kind}{j}" for j in range(60)) for kind in "DC")
    starts = [f"{kind}{j} = 1" for kind in "SCD" for j in range(60)]
    model = "\n".join([*ring, f"{waste} => {fuel}; 1", *starts])
    result = realize(model, allow="translated", verify=False)
    assert "far larger than the model" in " ".join(result.warnings)
    assert not realize("A => B; A; B => A; B; A = 1; B = 1", verify=False).warnings
