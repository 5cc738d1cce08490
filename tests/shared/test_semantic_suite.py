import pytest
from semantic_suite import judge
from support import SHARED, key, needs_shared

pytestmark = needs_shared
CASES = key("sbml-test-suite")


@pytest.mark.parametrize("part", range(8))
def test_each_case_is_right_or_refused(part):
    faults = []
    for row in CASES[part::8]:
        paths = sorted((SHARED / "sbml-test-suite" / row["case"]).glob("*-sbml-*.xml"))
        allowed = ["reproduced"] if row.get("reproduced") else ["reproduced", "refused", "events"]
        assert paths
        faults += [path.name for path in paths if judge(path) not in allowed]
    assert faults == []
