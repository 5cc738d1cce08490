"""The small inputs with known answers, each run as a user would."""

import json
import re
import shlex
import shutil

import pytest
from support import SHARED, key, needs_shared

pytestmark = needs_shared

CASES = [(folder, case) for folder in ("cases", "faults") for case in key(f"{folder}/cases")]


def claims(record):
    for species, found in (record["species"] or {}).items():
        yield [species, found["fate"]]
        if found["bounded"]:
            yield [species, "bounded"]


@pytest.mark.parametrize(("folder", "case"), CASES, ids=[case["call"] for _, case in CASES])
def test_a_case_holds(folder, case, cli):
    shutil.copytree(SHARED / folder, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
    done = cli(*shlex.split(case["call"]))
    assert done.exit_code in case["exit"], done.output
    if "says" in case:
        assert re.search(case["says"], done.output), done.output
    if "never" in case:
        assert not re.search(case["never"], done.output), done.output
    for claim in case.get("true", ()):
        assert claim in claims(json.loads(done.stdout))
    for claim in case.get("false", ()):
        assert claim not in claims(json.loads(done.stdout))
    if "kind" in case or "not_kind" in case:
        kind = (json.loads(done.stdout)["behaviour"] or {}).get("kind")
        assert kind == case.get("kind", kind)
        assert kind not in case.get("not_kind", ())
