"""The range of a model's right-hand sides over a box of amounts, whatever the laws and signs.

Interval arithmetic overestimates where a variable occurs twice. So formulas are first brought
into sums of products, in which like terms cancel and a few common laws are recognized.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from sbml_wr.errors import Unsupported
from sbml_wr.exact.expressions import Expression, Node
from sbml_wr.exact.formula import TIME, Apply, Formula, product, total
from sbml_wr.exact.intervals import AMOUNT, NONNEGATIVE, POSITIVE, REAL, Interval, around
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.limits import Budget

from .bounds import Bounds
from .parameters import follows, inputs_of
from .processes import processes
from .scope import Evaluator, Scope, amount_formula

CLOCK = "#time"  # the name of the time in a box; no id starts so

_POWER = 64  # the largest whole exponent that is multiplied out
_BITS = 10_000  # of a coefficient that such a power may give
_HALF = Rational(1, 2)

_Powers: TypeAlias = Mapping[Node, Rational]  # with whole exponents


class _Term(NamedTuple):
    coefficient: Rational
    powers: _Powers = MappingProxyType({})

    def times(self, c: Rational) -> "_Term":
        return _Term(c * self.coefficient, self.powers)


class VectorField(Evaluator[_Term]):
    """Turns the formulas of one model into expressions in its amounts, its time and its inputs.

    Unless a box says otherwise, an amount is any number, and what events set is anything in its
    range over the whole run. The variables in `unset` start at any positive amount.
    """

    def __init__(
        self, scope: Scope, variables: Sequence[str], free: Collection[str], unset: Collection[str]
    ) -> None:
        super().__init__(scope.definitions)
        self.scope, self.variables, self._free, self._unset = scope, variables, free, unset
        self.orthant = dict.fromkeys(variables, AMOUNT)
        self._assigned = scope.model.event_targets()
        self._nodes: dict[object, Node] = {}
        self._rates: dict[str, Expression] = {}
        self._spans: dict[Formula, Interval] = {}
        self._one = self._node("one")
        self._one.value = around(ONE)

    def expression(self, formula: Formula) -> Expression:
        return Expression(self._whole(self.evaluate(formula)))

    def span(self, formula: Formula) -> Interval:
        """Enclose a formula over a run in which the amounts are nonnegative and bounded."""
        if formula not in self._spans:
            expression = self.expression(formula)
            # That the root of a quadratic has a value often shows only on parts of the orthant.
            enclose = expression.in_pieces if expression.has("fraction") else expression.over
            self._spans[formula] = enclose(self.orthant, Budget(0))
        return self._spans[formula]

    def rate(self, s: str) -> Expression:
        """Give the time derivative of an amount."""
        if s not in self._rates:
            self._rates[s] = self.expression(total(self._changes[s]))
        return self._rates[s]

    def relative_rate(self, s: str) -> Expression:
        """Give x'/x for an amount x, with each summand divided by itself."""
        x = self._nodes.get(s) or self._variable(s, REAL)
        parts = []
        for part in _summands(self.rate(s).root):
            factors = [(self._unshared(node), n) for node, n in part.powers.items()]
            parts.append(_product([*factors, (_single(x), -ONE)]).times(part.coefficient))
        return Expression(self._whole(self._sum(parts)))

    def start(self, s: str) -> Interval:
        if s in self._unset:
            return POSITIVE
        amount = amount_formula(self.scope.model, s)
        if any(follows(self.scope.model, id, self._free) for id in self.scope.reached([amount])):
            return REAL
        try:
            return Interval(*self.scope.enclose(amount))
        except Unsupported:
            return REAL

    def volume(self, s: str) -> Formula:
        """Give the factor that turns the value of a symbol into its amount."""
        quantity = self.scope.model.quantities[s]
        return quantity.compartment if quantity.concentration else ONE

    @cached_property
    def _bounds(self) -> Bounds:
        return Bounds(self.scope, self.variables, self._free)

    @cached_property
    def _changes(self) -> dict[str, list[Formula]]:
        found: dict[str, list[Formula]] = {s: [] for s in self.variables}
        for process in processes(self.scope.model, found):
            for s, n in process.change.items():
                found[s].append(product([n, process.law()]))
        return found

    @cached_property
    def _copies(self) -> set[str]:
        """The symbols that may take values from the variables, which `Bounds` takes as positive."""
        model = self.scope.model
        moving = {*self.variables, *self._assigned}
        sources = [(s, value) for event in model.events for s, value in event.assignments]
        sources += [(s, self.volume(s)) for s in model.quantities]
        found = {s for s, f in sources if not moving.isdisjoint(self.scope.reached([f]))}
        tied = [s for s in model.initial_assignments if follows(model, s, self._free)]
        return found | {s for s in tied if not moving.isdisjoint(inputs_of(model, [s]))}

    def _number(self, number: Rational) -> _Term:
        return _Term(number)

    def _quantity(self, id: str) -> _Term:
        if id in self.orthant:
            amount = self._nodes.get(id) or self._variable(id, REAL)
            return _over(_single(amount), self.evaluate(self.volume(id)))
        if id in self._copies:
            return _single(self._variable(id, REAL))
        if id in self._assigned:
            return _single(self._variable(id, self._bounds.or_unknown(id)))
        return self._input(id)

    def _variable(self, name: str, default: Interval) -> Node:
        node = Node("variable", (), (), len(self._nodes), Counter([name]), default=default.finite())
        self._nodes[name] = node
        return node

    def _input(self, formula: Formula) -> _Term:
        """A part that holds no variable is a number, or else is known by its range."""
        span = self._bounds.or_unknown(formula)
        if span.defined and span.low == span.high:
            return _Term(Rational(span.low))
        node = self._node("input", key=formula)
        node.value = span.finite()
        return _single(node)

    def _operation(self, formula: Apply) -> _Term:
        if formula == TIME:
            return _single(self._nodes.get(CLOCK) or self._variable(CLOCK, NONNEGATIVE))
        op, args = formula.op, [self.evaluate(a) for a in formula.args]
        match op, args:
            case "plus", _:
                return self._added(args)
            case "minus", [x]:
                return x.times(-ONE)
            case "minus", [x, y]:
                return self._added([x, y.times(-ONE)])
            case "times", _:
                return _product((x, ONE) for x in args)
            case "divide", [x, y] if y.coefficient:
                return self._quotient(formula.args[0], y)
            case "power", [x, _Term(n, powers)] if not powers and _is_small(x.coefficient, n):
                return _product([(self._cleared(x) if n < 0 else x, n)])
            case "root", [degree, x] if degree.coefficient:
                op, args = "power", [x, _over(_Term(ONE), degree)]
        if not any(node.uses for term in args for node in term.powers):
            return self._input(formula)
        node = self._node(op, tuple(map(self._whole, args)))
        if not any(name in self.orthant or name in self._copies for name in node.uses):
            node.default = self._bounds.or_unknown(formula).finite()
        return _single(node)

    def _added(self, terms: list[_Term]) -> _Term:
        """The smaller root of a quadratic is written B - sqrt(B² - 4AC), which is 2Az."""
        for root in (term for term in terms if term.coefficient < 0 and _is_root(term)):
            b = self._sum(term for term in terms if term is not root)
            if found := self._quadratic(b, root.times(-ONE), []):
                z, a, _ = found
                return _product([(z, ONE), (a, ONE)]).times(-2 * root.coefficient)
        return self._sum(terms)

    def _quotient(self, above: Formula, y: _Term) -> _Term:
        """It is also written 2C/(B + sqrt(B² - 4AC)), as by Goldbeter and Koshland."""
        x, parts = self.evaluate(above), _summands(self._whole(y))
        for root in filter(_is_root, parts):
            b = self._sum(part for part in parts if part is not root)
            factors = _factors(above)  # the first may be rate constants, which are no part of 2C
            ends = [self.evaluate(product(factors[n:])) for n in range(len(factors))]
            if found := self._quadratic(b, root, [end.times(_HALF) for end in ends]):
                z, _, c = found
                return _over(_product([(x, ONE), (z, ONE)]), c.times(2 * root.coefficient))
        return _over(x, self._cleared(y))

    def _quadratic(
        self, b: _Term, root: _Term, guesses: list[_Term]
    ) -> tuple[_Term, _Term, _Term] | None:
        """Given kB and k sqrt(B² - 4AC), find z, A and C such that Az² - Bz + C = 0 in [0, 1].

        The guesses are tried as kC, and then each summand of kB and its half. One will do if
        neither C nor B - A - C is negative at positive amounts. Each enclosure tests that anew.
        """
        guesses = guesses + [x.times(n) for n in (ONE, _HALF) for x in _summands(self._whole(b))]
        [node], scale = root.powers, 1 / root.coefficient
        b, negated = b.times(scale), [part.times(-ONE) for part in _summands(node.args[0])]
        ac = self._sum([_product([(b, Rational(2))]), *negated]).times(Rational(1, 4))
        for c in (guess.times(scale) for guess in guesses if guess.coefficient):
            a = _over(ac, c)
            rest = self._sum([b, a.times(-ONE), c.times(-ONE)])
            args = tuple(map(self._whole, (a, c, rest)))
            spans = [Expression(x).over(dict.fromkeys(x.uses, POSITIVE), Budget(0)) for x in args]
            if all(x.defined for x in spans) and min(spans[1].low, spans[2].low) >= 0:
                return _single(self._node("fraction", args)), a, c
        return None

    def _cleared(self, below: _Term) -> _Term:
        """Write a denominator 1 + K/x as (x + K)/x, so that x = 0 is no pole of the quotient."""
        factors = [(_Term(below.coefficient), ONE)]
        for node, n in below.powers.items():
            common: dict[Node, Rational] = {}
            for part in _summands(node) if node.op == "sum" else ():
                inverse = ((a, -m) for a, m in part.powers.items() if a.op in ("variable", "power"))
                common |= {a: m for a, m in inverse if m > common.get(a, 0)}
            times = _Term(ONE, common)
            above = self._sum(_product([(part, ONE), (times, ONE)]) for part in _summands(node))
            factors += [(above, n), (times, -n)] if common else [(_single(node), n)]
        return _product(factors)

    def _sum(self, terms: Iterable[_Term]) -> _Term:
        """A sum is scaled so that it begins with 1. Then its multiples are the same node."""
        parts: dict[Node, Rational] = {}
        for term in terms:
            node = self._monomial(term.powers)
            inner = zip(node.args, node.numbers, strict=True) if node.op == "sum" else [(node, ONE)]
            for part, c in inner:
                parts[part] = parts.get(part, ZERO) + term.coefficient * c
        args = _ordered(parts)
        if len(args) < 2:
            return _Term(parts[args[0]], _powers(args[0])) if args else _Term(ZERO)
        unit = parts[args[0]]
        return _Term(unit, {self._node("sum", args, tuple(parts[a] / unit for a in args)): ONE})

    def _whole(self, term: _Term) -> Node:
        node = self._monomial(term.powers)
        if term.coefficient == 1:
            return node
        args, numbers = (node.args, node.numbers) if node.op == "sum" else ((node,), (ONE,))
        return self._node("sum", args, tuple(term.coefficient * c for c in numbers))

    def _monomial(self, given: _Powers) -> Node:
        powers = dict(given)
        for below in [node for node in given if node.op == "sum" and given[node] < 0]:
            for quotient, above in self._quotients(below):
                held = (Rational(powers.get(a, ZERO) // m) for a, m in above.items())
                n = min([-powers[below], *held])
                if n > 0:
                    powers |= {a: powers[a] - n * m for a, m in above.items()}
                    powers |= {below: powers[below] + n, quotient: powers.get(quotient, ZERO) + n}
        args = _ordered(powers)
        if len(args) == 1 and powers[args[0]] == 1:
            return args[0]
        return self._node("product", args, tuple(powers[a] for a in args)) if args else self._one

    def _quotients(self, below: Node) -> Iterator[tuple[Node, _Powers]]:
        """Yield the quotients with this denominator that have a tight range, and their numerators.

        They are z/(1 - exp(k z)), which is smooth at 0, and the share of a summand in the sum.
        """
        if below.numbers == (ONE, -ONE) and [a.op for a in below.args] == ["one", "exp"]:
            k, z = self._sum(_summands(below.args[1].args[0]))
            if k:
                yield self._node("bernoulli", (self._monomial(z),), (k,)), z
        summands = _summands(below)
        for part, own in zip(below.args[::-1], summands[::-1], strict=True):
            if part.uses:
                rest = self._whole(self._sum(other for other in summands if other is not own))
                yield self._node("share", (part, rest), (own.coefficient,)), own.powers

    def _unshared(self, node: Node) -> _Term:
        """Write a share as a quotient again, so that its numerator can cancel."""
        if node.op != "share":
            return _single(node)
        part = _Term(ONE, _powers(node.args[0]))
        return _over(part, self._sum([part.times(node.numbers[0]), *_summands(node.args[1])]))

    def _node(
        self,
        op: str,
        args: tuple[Node, ...] = (),
        numbers: tuple[Rational, ...] = (),
        key: object = None,
    ) -> Node:
        if (op, args, numbers, key) not in self._nodes:
            uses = sum((a.uses for a in args), Counter[str]())
            self._nodes[op, args, numbers, key] = Node(op, args, numbers, len(self._nodes), uses)
        return self._nodes[op, args, numbers, key]


def _single(node: Node) -> _Term:
    return _Term(ONE, {node: ONE})


def _product(factors: Iterable[tuple[_Term, Rational]]) -> _Term:
    coefficient, powers = ONE, dict[Node, Rational]()
    for term, n in factors:
        coefficient *= term.coefficient ** int(n)
        for node, m in term.powers.items():
            powers[node] = powers.get(node, ZERO) + n * m
    return _Term(coefficient, {node: n for node, n in powers.items() if n and coefficient})


def _over(above: _Term, below: _Term) -> _Term:
    return _product([(above, ONE), (below, -ONE)])


def _is_small(c: Rational, n: Rational) -> bool:
    """Tell whether a term with this coefficient is worth raising to this power."""
    bits = c.numerator.bit_length() + c.denominator.bit_length()
    return bool(c) and n.denominator == 1 and abs(n) <= _POWER and bits * abs(n) <= _BITS


def _is_root(term: _Term) -> bool:
    """Tell whether a term is a multiple of the square root of a sum."""
    match list(term.powers.items()):
        case [(Node("power", (Node("sum"), Node("sum", (Node("one"),), (n,)))), 1)]:
            return n == _HALF
    return False


def _factors(formula: Formula) -> list[Formula]:
    if isinstance(formula, Apply) and formula.op == "times":
        return [factor for arg in formula.args for factor in _factors(arg)]
    return [formula]


def _ordered(numbers: Mapping[Node, Rational]) -> tuple[Node, ...]:
    return tuple(sorted((node for node in numbers if numbers[node]), key=lambda n: n.serial))


def _powers(node: Node) -> _Powers:
    if node.op in ("product", "one"):
        return dict(zip(node.args, node.numbers, strict=True))
    return {node: ONE}


def _summands(node: Node) -> list[_Term]:
    if node.op != "sum":
        return [_Term(ONE, _powers(node))]
    return [_Term(c, _powers(a)) for a, c in zip(node.args, node.numbers, strict=True)]
