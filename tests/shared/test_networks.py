import pytest
from support import SOLVERS, key, needs_shared, translation_of

from sbml_wr import read, realize

pytestmark = needs_shared


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("row", key("networks"), ids=lambda row: row["name"])
def test_every_answer_of_the_key(row, solver):
    model = read("\n".join(row["reactions"]))

    def solve(**options):
        result = realize(model, solver=solver, verify=False, **options)
        assert result.status in ("found", "none"), result.message
        return result

    def size(**options):
        return len(result.network.reactions) if (result := solve(**options)) else None

    questions = {
        "dense": lambda: size(require="nothing"),
        "densest_weakly_reversible": size,
        "conjugate": lambda: bool(solve(allow="conjugate")),
        "sparse": lambda: size(require="nothing", objective="sparse"),
        "complex_balanced": lambda: bool(solve(require="complex-balanced")),
        "translation": lambda: translation_of(model, solver),
    }
    expected = {name: row[name] for name in row.keys() - {"name", "source", "reactions"}}
    assert {name: questions[name]() for name in expected} == expected
