import re
from xml.sax.saxutils import quoteattr

import antimony as library
import pytest
from sbml_cases import exchange, model
from support import terms

from sbml_wr import InputError, read, realize, write
from sbml_wr.api.reading import loaded_model
from sbml_wr.formats import antimony
from sbml_wr.formats.files import Source

BODY = "A -> B; 3*A - B; A = 1; B = 0\n"
DISGUISES = ["", 'A is "a\\"b"', 'A is "a\\\\"', 'A is "/*"', '# "', "// ```", 'A is ```"```']


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The library would look in the working folder, which here is outside the model's."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "outside.ant").write_text("secret = 7\n")
    (tmp_path / "inner").mkdir()
    return tmp_path / "inner"


@pytest.mark.parametrize("before", DISGUISES)
def test_an_import_is_read_from_the_models_folder_only(before, folder):
    path = folder / "m.ant"
    for name in ("outside.ant", "../outside.ant", folder.parent / "outside.ant"):
        path.write_text(f'{BODY}{before}\nimport "{name}"\nB is "*/ ```"\n')
        with pytest.raises(InputError, match=r"No such file|outside its own folder"):
            read(path)
    (folder / "part.ant").write_text("shared = 7\n")
    path.write_text(f'{BODY}{before}\nimport "part.ant"\nB is "*/ ```"\n')
    assert loaded_model(path).model.quantities["shared"].value == 7


def test_an_import_that_our_scanner_misses_opens_nothing(folder, monkeypatch):
    monkeypatch.setattr(antimony, "_IMPORT", re.compile("(?!)"))
    (folder / "m.ant").write_text(f'{BODY}import "outside.ant"\n')
    with pytest.raises(InputError, match="syntax error"):
        read(folder / "m.ant")


def test_the_word_import_survives_elsewhere():
    text = f'{BODY}importin = 1; imp0rt = 2; nuclear_import = 3; A is "import \\"x\\""'
    quantities = loaded_model(text + "; species C").model.quantities
    assert [quantities[id].value for id in ("importin", "imp0rt", "nuclear_import")] == [1, 2, 3]
    assert quantities["A"].name == 'import "x"'


def test_sbml_is_never_given_to_the_library_as_antimony():
    with pytest.raises(InputError, match="syntax error"):
        antimony.to_sbml(model().partition("?>")[2], Source(b""))


@pytest.mark.parametrize("name", ['a "b" c', '"', "a\\", 'x\\"y\\n', "a & <b>"])
def test_names_survive_antimony(name):
    text = antimony.from_sbml(model().replace('id="A"', f'id="A" name={quoteattr(name)}'))
    assert "&quot;" not in text
    assert loaded_model(text).model.quantities["A"].name == name


@pytest.mark.parametrize("name", ["gamma", "unit", "after", "minimize"])
def test_a_reserved_name_is_named(name, tmp_path):
    with pytest.raises(InputError, match=f"Antimony reserves.* {name}"):
        write(realize(f"{name} <-> alpha ; 1, 2", verify=False), tmp_path / "out.ant")


@pytest.mark.parametrize("active", [1, 2])
def test_the_callers_modules_stay_loaded(active):
    library.clearPreviousLoads()
    for n in (1, 2):
        assert library.loadAntimonyString(f"model own{n}\nx = {n}\nend") == n
    library.revertTo(active)
    try:
        assert terms(read(BODY)) == exchange()
        antimony.from_sbml(model())
        with pytest.raises(InputError):
            read("model m\nA -> ; ; (\nend")
        assert library.getMainModuleName() == f"own{active}"
        assert library.revertTo(3 - active)
        assert f'value="{3 - active}"' in library.getSBMLString(f"own{3 - active}")
    finally:
        library.clearPreviousLoads()


def test_reading_beside_the_callers_modules_does_not_get_slower(monkeypatch):
    library.clearPreviousLoads()
    library.loadAntimonyString("model own\nx = 1\nend")
    looks, revert = [], library.revertTo
    monkeypatch.setattr(library, "revertTo", lambda n: looks.append(n) or revert(n))
    try:
        for _ in range(10):
            read(BODY)
        assert (len(looks) < 30, library.getMainModuleName()) == (True, "own")
    finally:
        library.clearPreviousLoads()


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("x = " + "(" * 151 + "1" + ")" * 151, "150 levels"),
        ("x = 1" + "+1" * 5001, "5,000 operators"),
        ('import "m.ant"', "50 files"),
        ("model m0\nx = 1\nend\n"
         + "".join(f"model m{n + 1}\na: m{n}(); b: m{n}()\nend\n" for n in range(20)),
         "50,000 words"),
        *(("".join(f"a{n + 1}{sign} a{n} + a{n}\n" for n in range(40)), "20,000,000 terms")
          for sign in (" =", " :=", ": A -> B;")),
    ],
    ids=lambda value: value[:16],
)  # fmt: skip
def test_each_limit_gives_its_number(text, limit, tmp_path):
    (tmp_path / "m.ant").write_text(text)
    with pytest.raises(InputError, match=f"limit of {limit}"):
        read(tmp_path / "m.ant")


@pytest.mark.parametrize("character", ["⇌", "é", "β", "\N{NO-BREAK SPACE}", "\N{MINUS SIGN}"])
def test_a_character_outside_ascii_is_named(character):
    with pytest.raises(InputError, match=re.escape(f"line 2 has {character!r}")):
        antimony.to_sbml(f'A is "ü" # ö\nA {character} B; 1', Source(b""))


def test_a_sign_that_looks_like_ascii_gets_its_code():
    with pytest.raises(InputError, match=r"line 3 has .* \(U\+2212\)"):
        read("model m\nA -> B; k*A\nk = −1\nend")
