"""Signs that neither a formula's range nor its expansion shows, proved part by part."""

from collections.abc import Iterator

from sbml_wr.errors import Unsupported
from sbml_wr.exact.formula import Apply, Formula, negative, product, total
from sbml_wr.odes.expansion import Expansion
from sbml_wr.odes.scope import Memo


class Signs:
    """Writes |f| or -|f| for each part f whose sign is proved, so that ranges can go on from it."""

    def __init__(self, expand: Expansion) -> None:
        self._expand = expand
        self._defined = Memo(lambda id: self(expand.scope.definitions[id]))

    def __call__(self, formula: Formula) -> int | None:
        """1 if it is never negative, -1 if never positive, 0 if both, and None if not known."""
        try:
            return self._expand.bounds(self._marked(formula)).sign
        except Unsupported:  # in a piece that never applies
            return None

    def _marked(self, formula: Formula) -> Formula:
        if self._expand.bounds(formula).sign is not None:
            return formula
        if isinstance(formula, str) and formula in self._expand.scope.definitions:
            return _with_sign(formula, self._defined(formula))
        if not isinstance(formula, Apply):
            return formula
        args = _guarded(formula.args) if formula.op == "piecewise" else formula.args
        marked = Apply(formula.op, tuple(map(self._marked, args)))
        if marked.op != "plus" or self._expand.bounds(marked).sign is not None:
            return marked
        return _with_sign(marked, self._of_sum(formula) or self._of_sum(marked))

    def _over_one_line(self, formula: Apply) -> Formula:
        """a - n/d has the sign of a*d - n where d is positive, as in 1 - x/(x + K)."""
        for k, term in enumerate(formula.args):
            match term:
                case Apply("divide", (n, d)) if self._is_positive(d):
                    above = n
                case Apply("minus", (Apply("divide", (n, d)),)) if self._is_positive(d):
                    above = negative(n)
                case _:
                    continue
            rest = total(formula.args[:k] + formula.args[k + 1 :])
            return total([product([rest, d]), above])
        return formula

    def _is_positive(self, formula: Formula) -> bool:
        """Or else zero, and then the quotient has no value."""
        return self._expand.bounds(formula).sign == 1

    def _of_sum(self, formula: Apply) -> int | None:
        signs = self._expand.signs(self._expand(self._over_one_line(formula)))
        return signs.pop() if len(signs) == 1 else None


def _with_sign(formula: Formula, sign: int | None) -> Formula:
    if sign is None:
        return formula
    size = Apply("abs", (formula,))
    return size if sign >= 0 else negative(size)


def _guarded(args: tuple[Formula, ...]) -> Iterator[Formula]:
    """A piece applies only where its own condition holds, and none before it."""
    failed: dict[Formula, Formula] = {}
    for n in range(0, len(args), 2):
        condition = args[n + 1] if n + 1 < len(args) else None
        yield _replaced(args[n], failed | _differences(condition, holds=True))
        if condition is not None:
            yield condition
            failed |= _differences(condition, holds=False)


def _differences(condition: Formula | None, holds: bool) -> dict[Formula, Formula]:
    """Those to which a comparison gives a sign."""
    match condition:
        case Apply("gt" | "geq", (a, b)) | Apply("lt" | "leq", (b, a)):
            sign = 1 if holds else -1
            signs = {total([a, negative(b)]): sign, total([b, negative(a)]): -sign}
            return {difference: _with_sign(difference, s) for difference, s in signs.items()}
    return {}


def _replaced(formula: Formula, parts: dict[Formula, Formula]) -> Formula:
    if not parts or not isinstance(formula, Apply):
        return formula
    if formula in parts:
        return parts[formula]
    return Apply(formula.op, tuple([_replaced(a, parts) for a in formula.args]))
