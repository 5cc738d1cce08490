"""What `analyze --json` and a batch write follows the schema."""

import json

import jsonschema
import pytest
from support import MODELS, ROOT

SCHEMA = json.loads((ROOT / "docs" / "analysis.schema.json").read_text())


def assert_valid(record):
    jsonschema.validate(record, SCHEMA)
    assert set(SCHEMA["required"]) == set(SCHEMA["properties"]) <= set(record)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ([MODELS / "michaelis_menten.crn"], "analyzed"),
        ([MODELS / "gene_expression.crn", "--keep-parameters", "--no-verify"], "analyzed"),
        ([MODELS / "gene_expression.crn", "--time-limit", "1e-9"], "undecided"),
        (["missing.xml"], "error"),
    ],
)
def test_a_record_follows_the_schema(cli, arguments, status):
    record = json.loads(cli("analyze", *arguments, "--json").stdout)
    assert record["status"] == status
    assert_valid(record)
    assert set(record) == set(SCHEMA["properties"])


def test_the_rows_of_a_batch_follow_it(cli, tmp_path):
    (tmp_path / "lawless.ant").write_text("J: A => B; ; A = 1")
    (tmp_path / "broken.xml").write_text("<sbml")
    files = ["lawless.ant", "broken.xml", MODELS / "burst.crn"]
    cli("batch", *files, "-o", "out", "--analyze", "--no-verify", "-j1")
    rows = list(map(json.loads, (tmp_path / "out" / "results.jsonl").read_text().splitlines()))
    assert {row["status"] for row in rows} == {"analyzed", "unsupported", "error"}
    for row in rows:
        assert_valid(row)
