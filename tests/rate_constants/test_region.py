"""What `rates` states, against `realize` at values on, inside and outside the conditions."""

import re
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from support import MODELS, exact_odes, libsbml_errors

import sbml_wr
from sbml_wr.api.base import answer_of
from sbml_wr.api.reading import loaded_model
from sbml_wr.formats.typed.complexes import parse_edges
from sbml_wr.model.network import network_of
from sbml_wr.rate_constants.rules.certificate import replay

TINY = Fraction(1, 10**9)


def exact(x):
    return Fraction(str(x))


def crn(reactions, values):
    """Each reaction is a pair of its text and the name of its constant."""
    lines = [f"{text} ; {k}" for text, k in reactions]
    return "\n".join(lines + [f"{k} = {exact(values[k])}" for k in {k for _, k in reactions}])


def realizable(reactions, values):
    text = "\n".join(f"{text} ; {exact(values[k])}" for text, k in reactions)
    return bool(next(sbml_wr.enumerate_realizations(text + "\n", complexes="sources")))


def meets(record, values):
    def left(form):
        return sum(Fraction(c) * exact(values[name]) for name, c in form.items())

    return all(
        {"=": x == 0, ">=": x >= 0, ">": x > 0}[c["relation"]]
        for c in record["conditions"]
        if not any(map(left, c["where"]))
        for x in [left(c["form"])]
    )


def named(text):
    return [(line.strip(), "abcdefghij"[n]) for n, line in enumerate(text.split(","))]


def at(reactions, *values):
    return sbml_wr.rates(crn(reactions, dict(zip("abcdefghij", values, strict=False))))


def random_network(seed):
    """Few sources with several reactions each, so that columns have conditions and can cancel."""
    draw = Random(seed)
    names = "XYZ"[: draw.choice((1, 2, 2, 2, 3))]
    lattice = list(product(range(4 if len(names) == 1 else 3), repeat=len(names)))
    sources = draw.sample(lattice, draw.randint(2, min(5, len(lattice))))

    def text(point):
        return " + ".join(f"{n} {s}" for s, n in zip(names, point, strict=True) if n) or "0"

    pairs = [
        (y, draw.choice([t for t in draw.choice((sources, sources, lattice)) if t != y]))
        for y in sources
        for _ in range(draw.randint(1, 3))
    ]
    pairs = list(dict.fromkeys(pairs))
    most = len(pairs) if seed % 3 else 3  # every third network shares its constants
    return [(f"{text(y)} -> {text(t)}", f"k{n % most}") for n, (y, t) in enumerate(pairs)]


def near_the_boundary(record, values, draw):
    """The values, moved in one constant onto each condition, and just off it both ways."""
    for condition in record["conditions"]:
        point = dict(values)
        for form in [*condition["where"], condition["form"]]:
            name = draw.choice(sorted(form))
            point[name] -= sum(Fraction(c) * point[k] for k, c in form.items()) / Fraction(
                form[name]
            )
        if min(point.values()) > TINY:
            yield from (point | {name: point[name] + step} for step in (0, TINY, -TINY))


def agrees_with_realize(reactions, seed, samples=4):
    draw, names = Random(seed), sorted({k for _, k in reactions})
    points = [{k: Fraction(draw.choice((1, 1, 2, 3))) for k in names} for _ in range(samples)]
    answer = sbml_wr.rates(crn(reactions, points[0]))
    if set(answer.constants) != set(names) and not answer_of(answer).unshared:  # a species is held
        return None
    if not answer or answer_of(answer).unshared:
        assert not any(realizable(reactions, point) for point in points)
        model = loaded_model(crn(reactions, points[0]))
        assert answer or replay(model, answer.certificate)
        return answer.verdict if not answer else "unshared"
    record, own = answer.to_json(), points[0]
    example = own | {k: exact(x) for k, x in answer.example.items()}
    assert record["conditions_complete"]
    assert (answer.verdict == "always") == (not record["conditions"])
    assert realizable(reactions, example)
    assert answer.holds == realizable(reactions, own)
    for point in [*points, *near_the_boundary(record, example, draw)]:
        assert realizable(reactions, point) == meets(record, point), (record["conditions"], point)
    if answer.nearest:
        folds = [max(p[k] / own[k], own[k] / p[k]) for p in [example] for k in names]
        assert max(folds) == answer.nearest.fold <= answer.nearest.bound * Fraction(101, 100)
        for point in (p for p in points if meets(record, p)):
            assert (
                max(max(point[k] / own[k], own[k] / point[k]) for k in names)
                >= answer.nearest.bound
            )
    for name, (low, high, with_low, with_high) in (answer.ranges or {}).items():
        probes = {exact(low) - TINY: False, exact(low): with_low}
        if low != high:
            probes |= {exact(low) + TINY: True, exact(high or 10**9) - TINY: True}
        if high:
            probes |= {exact(high): with_high, exact(high) + TINY: False}
        for x, inside in probes.items():
            assert x <= 0 or meets(record, own | {name: x}) == inside, (name, x)
    if answer.reactions:
        assert_network_serves(answer, reactions, points[-1])
    return answer.verdict


def assert_network_serves(answer, reactions, values):
    rates = {}
    for edge, formula in answer.reactions.items():
        tokens = re.sub(r"(?<![\w.])([0-9.]+)", r"F('\1')", formula)
        rates[edge] = eval(tokens, {"F": Fraction, **values})
    assert min(rates.values()) > 0
    assert network_of("XYZ", rates).weakly_reversible
    written = {}
    for text, k in reactions:
        [edge] = parse_edges(text)
        written[edge] = written.get(edge, 0) + values[k]
    assert exact_odes(rates) == exact_odes(written)


def test_random_networks():
    verdicts = [agrees_with_realize(random_network(seed), seed) for seed in range(70)]
    assert min(verdicts.count(v) for v in ("never", "some", "always")) >= 5


@pytest.mark.parametrize(
    ("name", "conditions"), [("paper_1", []), ("gene_expression", ["k_R2 >= k_R3"])]
)
def test_the_shipped_models(name, conditions):
    path = MODELS / f"{name}.crn"
    assert sbml_wr.rates(path).conditions == conditions
    lines = [line.partition(";")[0] for line in path.read_text().splitlines() if "->" in line]
    agrees_with_realize(named(",".join(lines)), seed=0, samples=20)


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        # At a = b the complex X drops out, and 2 X with it.
        ("X -> 2 X, X -> 0, 2 X -> X", ["a > b"]),
        # The middle column may cancel: its complex is then bypassed.
        ("0 -> X, X -> 2 X, X -> 0, 2 X -> X", []),
        # A lower-dimensional set: the column of Y can only vanish.
        ("0 -> X, X -> 0, Y -> 2 Y, Y -> 0", ["c = d"]),
        # The column of X must stay on the line through Y.
        ("X -> Y, Y -> X, X -> 2 X, X -> 0", ["c = d"]),
    ],
)
def test_boundaries(text, conditions):
    reactions = named(text)
    assert at(reactions, *[1] * len(reactions)).conditions == conditions
    agrees_with_realize(reactions, seed=0, samples=10)


def test_two_parts_of_which_either_may_vanish_but_not_both():
    part = "{0} -> 2 {0}, {0} -> 0, 2 {0} -> 3 {0}, 2 {0} -> {0}"
    reactions = named(f"{part.format('X')}, {part.format('Y')}")
    record = at(reactions, *[1] * 8).to_json()
    assert any(condition["where"] for condition in record["conditions"])
    for values in product((1, 2), (1,), (1,), (1, 2), repeat=2):
        point = dict(zip("abcdefgh", values, strict=True))
        assert meets(record, point) == realizable(reactions, point)


def test_constants_at_which_all_odes_vanish_do_not_count():
    text = "X -> 2 X ; 1\nX -> 0 ; 2\n"
    answer = sbml_wr.rates(text)
    assert (answer.verdict, "vanish" in answer.message) == ("never", True)
    assert replay(loaded_model(text), answer.certificate)


def test_a_reaction_that_needs_two_terms_at_once():
    """Neither term of X + Y reaches 2 X + Y alone, and no other complex does."""
    reactions = named(
        "X + Y -> 3 X + 2 Y, X + Y -> 3 X, 3 X + 2 Y -> X + Y, 3 X -> X + Y, 2 X + Y -> X + Y"
    )
    answer = at(reactions, 1, 2, 3, 4, 5)
    assert answer.verdict == "always"
    assert any("/(1/a + 1/b)" in rate for rate in answer.reactions.values())
    result = sbml_wr.realize("".join(f"{text}\n" for text, _ in reactions))
    assert (result.status, libsbml_errors(result.sbml)) == ("found", set())
    for values in product((1, 7), repeat=2):
        assert_network_serves(
            answer, reactions, dict(zip("abcde", (*values, 1, 2, 3), strict=True))
        )


def test_the_nearest_values_are_as_near_as_can_be():
    gene = named("0 -> M, M -> 0, M -> M + P, P -> 0")
    nearest = at(gene, 5, 1, 4, 7).nearest
    assert (nearest.values, nearest.fold, nearest.bound) == ({"a": 5, "b": 2, "c": 2, "d": 7}, 2, 2)
    on_a_strict_bound = at(named("X -> 2 X, X -> 0, 2 X -> X"), 1, 1, 1).nearest
    assert on_a_strict_bound.bound == 1 < on_a_strict_bound.fold < 1.001


def test_a_limit_leaves_the_verdict_and_an_example(monkeypatch):
    monkeypatch.setattr("sbml_wr.rate_constants.search.programs.STEPS", 0)
    gene = named("0 -> M, M -> 0, M -> M + P, P -> 0")
    answer = at(gene, 5, 1, 4, 7)
    assert (answer.verdict, answer.conditions, answer.nearest) == ("some", None, None)
    assert realizable(gene, answer.example)
    assert any("limit" in warning for warning in answer.warnings)


def test_a_boundary_of_too_many_pieces_is_said_to_be_undecided():
    answer = sbml_wr.rates(MODELS / "paper_2.ode")
    assert (answer.holds, answer.conditions_complete) == (True, False)
    assert meets(answer.to_json(), answer.example)
    assert "undecided" in str(answer)
