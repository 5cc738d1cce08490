"""The examples of the manual, run in a copy of the folder that they are written for."""

import doctest
import json
import re
import shlex
import shutil
import sys

import nbclient
import nbformat
import pytest
from support import MODELS, ROOT, assert_shows

import sbml_wr
from sbml_wr import limits
from sbml_wr.cli import main

DOCS = ROOT / "docs"
PAGES = {"README.md": ROOT / "README.md"} | {
    path.relative_to(DOCS).as_posix(): path for path in sorted(DOCS.rglob("*.md"))
}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page].read_text(), re.S | re.M)


@pytest.fixture
def checkout(cli):
    shutil.copytree(MODELS, "models")
    return cli


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_commands_print_the_lines_shown(page, checkout):
    for example in "".join(blocks(page, "console")).split("$ sbml-wr ")[1:]:
        command, *shown = example.splitlines()
        assert_shows(checkout(*shlex.split(command)).stdout, shown)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")])
def test_python_examples_give_the_values_shown(page, checkout):
    text, names = "\n".join(blocks(page, "pycon")), {"sbml_wr": sbml_wr}
    test = doctest.DocTestParser().get_doctest(text, names, page, "", 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (failed, attempted > 0) == (0, True)


def test_no_python_example_escapes_being_run():
    assert [page for page in PAGES if blocks(page, "py(?:thon)?")] == []


@pytest.mark.parametrize("language", ["crn", "ode", "table"])
def test_the_typed_examples(language):
    (text,) = blocks("typed.md", language)
    model = sbml_wr.read(text)
    assert (model.kinetics, model.warnings) == ("polynomial", ())


def test_the_tutorial_goes_from_a_model_to_an_answer(tmp_path, monkeypatch):
    (kernel := tmp_path / "kernels" / "here").mkdir(parents=True)
    start = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": start, "display_name": "here"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", 4)
    nbclient.execute(notebook, cwd=tmp_path, kernel_name="here")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("<svg" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert any("switches\nTrue" in output.get("text", "") for output in outputs)
    assert any("Global stability" in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, heading in re.findall(r"\]\((?!https:)([^)#]*)#?(.*?)\)", PAGES[page].read_text()):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists()
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert heading in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_every_option_name_and_limit_is_in_the_manual():
    manual = "".join(path.read_text() for path in PAGES.values())
    parameters = (p for command in main.commands.values() for p in command.params)
    flags = [p.secondary_opts or p.opts for p in parameters if p.opts[0].startswith("-")]
    assert [names for names in flags if not any(name in manual for name in names)] == []
    assert [name for name in sbml_wr.__all__ if f"`{name}" not in manual] == ["__version__"]
    numbers = [n for name, n in vars(limits).items() if name.isupper() and "BYTES" not in name]
    assert [n for n in numbers if f"{n:,}" not in PAGES["formats.md"].read_text()] == []
