import csv
import re
from pathlib import Path

import pytest
from support import BASE, MODELS, ROOT

from sbml_wr import realize
from sbml_wr.causes import Cause

GENE = MODELS / "gene_expression.crn"


@pytest.mark.parametrize(
    ("model", "options", "cause", "ids"),
    [
        (GENE, {}, None, ()),
        ("x' = -y\ny' = x\n", {}, "not-kinetic", ("x",)),
        (MODELS / "michaelis_menten.crn", {}, "monotone-sum", ("P",)),
        (MODELS / "burst.crn", {}, "no-cycle", ("M", "P")),
        (GENE, {"keep_parameters": True}, "other-values", ("k_R2",)),
        (BASE + "J3: A => B; A/(1 + A)", {}, "non-polynomial", ("J3",)),
        (BASE + "J3: A => B; delay(A, 1)", {}, "not-odes", ("J3",)),
        ("J: A => B; 0*A; A = 1; B = 1", {}, "no-dynamics", ()),
        (GENE, {"time_limit": 1e-9}, "time-limit", ()),
    ],
)
def test_a_verdict_names_its_cause_and_what_it_concerns(model, options, cause, ids):
    result = realize(model, verify=False, **options)
    assert (result.cause, result.ids) == (cause, ids)
    assert (result.to_json()["cause"], result.to_json()["ids"]) == (cause, list(ids))


def test_the_table_of_a_batch_has_the_cause(cli):
    cli("batch", MODELS / "michaelis_menten.crn", "missing.xml", "-o", ".", "--no-verify", "-j1")
    rows = csv.DictReader(Path("results.csv").read_text().splitlines())
    assert [row["cause"] for row in rows] == ["monotone-sum", "bad-input"]


def test_the_manual_lists_each_cause_and_no_other():
    page = (ROOT / "docs" / "causes.md").read_text()
    assert set(re.findall(r"^\|[^|]*\| `([a-z-]+)` \|", page, re.M)) - {"cause"} == set(Cause)
