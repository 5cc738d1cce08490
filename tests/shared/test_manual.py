"""The manual's real models, read from the reference set instead of the service."""

import re
import shlex

import pytest
from support import ROOT, assert_shows, biomodel, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md"])
def test_a_real_model_prints_the_lines_shown(cli, page):
    blocks = re.findall(r"^```text\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)
    _, *examples = "".join(blocks).split("$ sbml-wr ")
    assert examples
    for example in examples:
        command, *shown = example.splitlines()
        name, id, *options = shlex.split(command)
        assert_shows(cli(name, biomodel(int(id[5:])), *options).stdout, shown)
