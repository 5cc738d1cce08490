"""A normal form, and each rewriting of it, has the values of the formula that it came from."""

from contextlib import suppress
from random import Random

from sbml_wr.errors import Unsupported
from sbml_wr.exact.arithmetic import nearest
from sbml_wr.exact.formula import TIME, Apply
from sbml_wr.exact.numbers import Rational
from sbml_wr.model.definition import Model
from sbml_wr.odes.scope import Scope
from sbml_wr.verification.formulas import forms
from sbml_wr.verification.formulas.elementary import rewritten
from sbml_wr.verification.formulas.judge import Values
from sbml_wr.verification.formulas.reader import Reader, RunReader


def random_formula(draw, depth, boolean=False):
    def some(n, boolean=False):
        return tuple(random_formula(draw, depth - 1, boolean) for _ in range(n))

    if boolean and depth > 1 and draw.random() < 0.4:
        op = draw.choice(["and", "or", "xor", "implies", "not"])
        return Apply(op, some(1 if op == "not" else 2, boolean=True))
    if boolean:
        return Apply(draw.choice(["lt", "leq", "gt", "geq", "eq", "neq"]), some(2))
    if depth <= 0:
        return draw.choice(["x", "y", TIME, Rational(draw.randint(-2, 3))])
    op = draw.choice(["plus", "minus", "times", "divide", "max", "min", "piecewise", "power", ""])
    if op == "piecewise":
        return Apply(op, (*some(1), *some(1, boolean=True), *some(1)))
    if op == "power":
        return Apply(op, (*some(1), Rational(draw.choice([-4, -2, -1, 1, 3, 4]), 2)))
    return Apply(op, some(2)) if op else Apply(draw.choice(["abs", "floor", "sin"]), some(1))


def test_the_elementary_laws_keep_every_value():
    draw, model, checked = Random(0), Model("m", {}), 0

    def smooth(depth):
        if not depth:
            return draw.choice(["x", "y", Rational(draw.choice([-2, 1, 3]), 2)])
        op = draw.choice(["plus", "minus", "times", "divide", "exp", "cosh", "tanh", "cos", "ln"])
        arity = 2 if op in ("plus", "minus", "times", "divide") else 1
        return Apply(op, tuple(smooth(depth - 1) for _ in range(arity)))

    for _ in range(300):
        formula, table = smooth(3), forms.Forms()
        read = RunReader(Reader(model, table, {}), {s: forms.symbol(s) for s in "xy"})
        read.volume = lambda _: forms.UNIT
        form = rewritten(table, read(formula))
        for name, atom in list(table.atoms.items()):
            if atom.op == "ln of the size":
                table.atoms[name] = forms.Atom("ln", (table.function("abs", *atom.args),))
        point = {s: Rational(draw.randint(-20, 20), 11) for s in "xy"}
        with suppress(Unsupported):
            wanted = Scope(model, point).value(formula)
            assert abs(nearest(Values(table, point).of(form)) - wanted) < 1e-9 * (1 + abs(wanted))
            checked += 1
    assert checked > 200


def test_a_normal_form_has_the_values_of_its_formula():
    """Small whole numbers, so that the points often lie on thresholds."""
    draw, model, checked = Random(0), Model("m", {}), 0
    for _ in range(400):
        formula, table = random_formula(draw, 3), forms.Forms()
        form = RunReader(Reader(model, table, {}), {s: forms.symbol(s) for s in "xy"})
        form.volume = lambda _: forms.UNIT
        form = form(formula)
        for _ in range(6):
            x, y, t = (Rational(draw.randint(low, 3)) for low in (-3, -3, 0))
            try:
                wanted, high = Scope(model, {"x": x, "y": y}, t).enclose(formula)
                found = nearest(Values(table, {"x": x, "y": y, forms.TIME: t}).of(form))
            except Unsupported:
                continue
            assert abs(found - wanted) <= high - wanted + 1e-12 * (1 + abs(wanted)), (
                formula,
                x,
                y,
                t,
            )
            checked += 1
    assert checked > 1200
