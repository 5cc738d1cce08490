"""Expressions that are enclosed again and again, over boxes and over the parts of a box."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import add, is_, mul
from typing import TypeAlias

from sbml_wr.limits import Budget

from . import intervals
from .arithmetic import BOOLEAN
from .intervals import INF, NONNEGATIVE, OPEN, UNKNOWN, End, Interval, around, between, hull
from .numbers import ONE, ZERO, Rational

Box: TypeAlias = Mapping[str, Interval]

PIECES = 64  # into which a box may be cut
TRUE, FALSE, _EITHER = Interval(ONE, ONE), Interval(ZERO, ZERO), Interval(ZERO, ONE)
_NEAR = Interval(Rational(-1, 10**9), Rational(1, 10**9))


@dataclass(eq=False, slots=True)
class Node:
    """An operation, which remembers its last value. Its arguments have lower serial numbers.

    Besides the operators of MathML, `op` is one of these:

    - `one`, `input` (which keeps the value that it is given) and `variable`;
    - `sum` and `product`, whose `numbers` are the coefficients or the whole exponents;
    - `share`, which is x/(cx + y), and `bernoulli`, which is z/(1 - exp(kz));
    - `fraction`, the root in [0, 1] of Az² - (A + C + E)z + C, where C and E are not negative.
    """

    op: str
    args: tuple["Node", ...]
    numbers: tuple[Rational, ...]
    serial: int
    uses: Counter[str]  # how often each variable occurs in it
    default: Interval = UNKNOWN  # a range that it has in every run, unless a box gives another
    value: Interval = UNKNOWN
    seen: list[Interval] = field(default_factory=list)  # the arguments that gave that value


class Expression:
    def __init__(self, root: Node) -> None:
        found, queue = {root}, [root]
        for node in queue:
            queue += (new := set(node.args) - found)
            found |= new
        self._nodes = sorted(found, key=lambda node: node.serial)
        self._variables = [(n, min(n.uses)) for n in self._nodes if n.op == "variable"]
        self._operations = [node for node in self._nodes if node.args]
        self.root, self.uses = root, root.uses

    def over(self, box: Box, budget: Budget) -> Interval:
        """Enclose its values. The result is not `defined` if the box may hold a pole or a gap."""
        work = 1 + len(self._nodes) // 8
        for node, name in self._variables:
            node.value = box.get(name, node.default)
        for node in self._operations:
            args = [a.value for a in node.args]
            if not node.seen or not all(map(is_, args, node.seen)):
                value = _enclosed(node, args).finite()
                node.seen, node.value = (
                    args,
                    value & node.default if node.default.defined else value,
                )
                work += len(args)
        budget.spend(work)
        return self.root.value

    def in_pieces(self, box: Box, budget: Budget) -> Interval:
        """Enclose its values, and cut the box where that shows that there always is one."""
        found = []

        def has_value(part: Box) -> bool | None:
            if not (value := self.over(part, budget)).defined:
                return None
            found.append(value)
            return True

        return hull(found) if everywhere(box, self.uses, PIECES, has_value) else UNKNOWN

    def is_lipschitz(self, box: Box) -> bool:
        """Tell whether no root was zero in the last enclosure, which was of a part of `box`.

        The root of a variable is harmless at the box's lower end, since it has no value below.
        """
        for node in self._operations:
            if node.op == "fraction" and _discriminant(*node.seen).can_vanish:
                return False
            if node.op == "power" and node.seen[0].can_vanish and node.seen[1].low < 1:
                base = node.args[0]
                base = base.args[0] if base.op == "sum" and len(base.args) == 1 else base
                if base.op != "variable" or box.get(min(base.uses), base.default).high <= 0:
                    return False
        return True

    def has(self, op: str) -> bool:
        return any(node.op == op for node in self._operations)

    def zeros(self, name: str) -> set[Rational]:
        """Find the values of a variable x at which a part such as 1 - x changes its sign."""
        return {
            -node.numbers[0] / node.numbers[1]
            for node in self._operations
            if node.op == "sum"
            and name in node.uses
            and [a.op for a in node.args] == ["one", "variable"]
        }

    def fades(self, clock: str) -> bool:
        """Tell whether it tends to zero as one variable grows, within the last enclosure's box."""
        trends: dict[Node, int] = {}
        for node in self._nodes:
            if node.value.defined and node.value.sign is not None:
                is_clock = node.op == "variable" and clock in node.uses
                trends[node] = 1 if is_clock else _trend(node, [trends.get(a) for a in node.args])
        return trends.get(self.root) == -1


def everywhere(
    box: Box, uses: Mapping[str, int], pieces: int, test: Callable[[Box], bool | None]
) -> bool:
    """Halve a box until the test is True on all parts. It gives None where it cannot tell."""
    wide = [s for s in uses if s in box and box[s].low < box[s].high]
    wide = [s for s in wide if uses[s] > 1] or wide  # one that occurs once is not overestimated
    parts = [(box, 0)]
    for _ in range(2 * pieces - 1):
        part, depth = parts.pop()
        if (passed := test(part)) is False or (passed is None and not wide):
            return False
        if passed is None:
            s = wide[depth % len(wide)]
            middle = halfway(*part[s])
            halves = between(part[s].low, middle), between(middle, part[s].high)
            parts += [({**part, s: half & part[s]}, depth + 1) for half in halves]
        if not parts:
            return True
    return False


def halfway(low: End, high: End) -> Rational:
    """Cut at zero first, and by orders of magnitude where the ends are far apart."""
    if low < 0 < high:
        return ZERO
    if low < 0:
        return -halfway(-high, -low)
    if isinstance(high, float):
        return 1000 * Rational(low) or ONE
    if not low:
        return high / 8
    doublings = int(high // low).bit_length() // 2
    return Rational(low) * 2**doublings if doublings > 1 else Rational(low + high) / 2


def _enclosed(node: Node, args: list[Interval]) -> Interval:
    if node.op == "piecewise":
        return hull(args[n] if holds.defined else UNKNOWN for n, holds in _cases(args))
    if not all(x.defined for x in args):
        return UNKNOWN
    match node.op, args:
        case "sum", _:
            pairs = zip(args, node.numbers, strict=True)
            return reduce(add, (x if c == 1 else x.scaled(c) if c else FALSE for x, c in pairs))
        case "product", _:
            pairs = zip(args, node.numbers, strict=True)
            return reduce(mul, (x if n == 1 else (x ** Interval(n, n)).finite() for x, n in pairs))
        case "share", [part, rest]:
            return _share(part, rest, around(node.numbers[0]))
        case "bernoulli", [z]:
            low, high = z.scaled(k := node.numbers[0])
            return hull([_bernoulli(low), _bernoulli(high)]).scaled(-1 / k)
        case "fraction", [a, c, e]:
            return _fraction(a, c, e)
        case "power", [base, n] if base.can_vanish and n.low <= 0:
            return UNKNOWN
        case "floor" | "ceiling", [x]:  # a step counts also if it lies just outside the box
            return intervals.apply(node.op, [x + _NEAR])
        case op, _ if op in BOOLEAN:
            return _truth(op, args)
    return intervals.apply(node.op, args)


def _share(part: Interval, rest: Interval, c: Interval) -> Interval:
    """Enclose x/(cx + y), which is 1/(c + y/x) where each has one sign."""
    inverse = (part * c + rest).reciprocal().finite()
    if inverse.defined and part.sign and rest.sign:
        return (part * inverse) & (c + rest / part).reciprocal()
    return part * inverse


def _bernoulli(z: End) -> Interval:
    """Enclose z/(exp(z) - 1), which falls from infinity through 1 at z = 0 to zero."""
    if isinstance(z, float):
        return Interval(ONE, INF, OPEN, OPEN) if z < 0 else Interval(ZERO, ONE, OPEN, OPEN)
    if abs(z) < Rational(1, 1000):
        return Interval(1 - abs(z), 1 + abs(z))
    return around(z) / (intervals.apply("exp", [around(z)]) - TRUE)


def _discriminant(a: Interval, c: Interval, e: Interval) -> Interval:
    """Enclose B² - 4AC for B = A + C + E, in a form that shows its sign."""
    return (a + e - c) ** around(Rational(2)) + (c * e).scaled(Rational(4))


def _fraction(a: Interval, c: Interval, e: Interval) -> Interval:
    """Enclose 2C/(B + sqrt(B² - 4AC)). Its denominator is at least 2C, and at least 2(A + E)."""
    least = intervals.apply("max", [c, a + e]).scaled(Rational(2))
    if c.low < 0 or e.low < 0 or least.can_vanish:
        return UNKNOWN
    root = (_discriminant(a, c, e) & NONNEGATIVE) ** around(Rational(1, 2))
    return (c.scaled(Rational(2)) / ((a + c + e + root) & (least + NONNEGATIVE))) & _EITHER


def _truth(op: str, args: list[Interval]) -> Interval:
    """A comparison is decided only if it also holds just outside the box."""
    match op, args:
        case "lt" | "leq" | "gt" | "geq" | "eq", [x, y] if x.high < y.low or y.high < x.low:
            return TRUE if op.startswith("l" if x.high < y.low else "g") else FALSE
        case "and" | "or", [_, *_] if all(x in (TRUE, FALSE, _EITHER) for x in args):
            return intervals.apply("min" if op == "and" else "max", args)
        case "not", [x] if x in (TRUE, FALSE):
            return TRUE - x
    return _EITHER


def _cases(args: Sequence[Interval]) -> list[tuple[int, Interval]]:
    """List the pieces of a piecewise function that can apply, each with its condition."""
    possible = []
    for n in range(0, len(args), 2):
        condition = args[n + 1] if n + 1 < len(args) else TRUE
        if condition != FALSE:
            possible.append((n, condition))
        if condition == TRUE:
            break
    return possible


def _trend(node: Node, trends: list[int | None]) -> int:
    """Return 1 if the size of a node tends to infinity, -1 if it tends to zero, and else 0."""
    values = node.seen
    if node.value == FALSE:
        return -1
    match node.op, trends:
        case "sum", _ if 1 in trends:
            parts = list(zip(values, node.numbers, trends, strict=True))
            signs = {x.scaled(c).sign for x, c, _ in parts if c and not x.is_bounded}
            return int(len(signs) == 1 and None not in signs)
        case "sum", _ if set(trends) == {-1}:
            return -1
        case "piecewise", _:
            own = {trends[n] for n, _ in _cases(values)}
            return (own.pop() or 0) if len(own) == 1 else 0
        case "product", _:
            pairs = zip(values, node.numbers, strict=True)
            sizes = [abs(x) ** Interval(n, n) for x, n in pairs]
            ways = [(t or 0) * n for t, n in zip(trends, node.numbers, strict=True)]
            if any(way < 0 for way in ways) and all(x.is_bounded for x in sizes):
                return -1
            return int(any(way > 0 for way in ways) and all(x.has_positive_floor for x in sizes))
        case "power", [1 | -1 as trend, _] if values[1].has_positive_floor:
            return trend
        case "power", [1, _] if (-values[1]).has_positive_floor:
            return -1
        case "exp", [1]:
            return values[0].sign or 0
        case "cosh" | "sinh" | "abs" | "ln", [1]:
            return 1
        case "sech", [1]:
            return -1
    return 0
