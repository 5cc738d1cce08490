"""XPPAUT's operators and functions. Its comparisons bind as tightly as its powers."""

from sbml_wr.exact.formula import TIME, Apply, Formula, invalid
from sbml_wr.exact.numbers import ONE, ZERO

from .formulas import (
    COMMON,
    COMPARISONS,
    POWERS,
    Function,
    Language,
    Precedence,
    call,
    condition_of,
    constant,
    indicator,
    unary,
)

_WITHOUT_MATHML = ("erf", "erfc", "besseli", "besselj", "bessely", "lgamma", "atan2", "hom_bcs")
_UNREAD = {
    "delay": "a delay",
    "del_shft": "a delay",
    "sum of": "a sum over an index",
    "set": "a formula that sets a variable",
    **{name: f"noise ({name})" for name in ("ran", "normal", "poisson")},
    **{name: f"a variable found by its place ({name})" for name in ("shift", "ishift")},
    **{name: f"a function that SBML lacks ({name})" for name in _WITHOUT_MATHML},
}


def _truth(x: Formula) -> Formula:
    return condition_of(x) or call("neq", x, ZERO)


def _remainder(x: Formula, y: Formula) -> Formula:
    """Left undefined for y < 0, where XPPAUT's is no remainder."""
    value = call("minus", x, call("times", y, call("floor", call("divide", x, y))))
    return call("piecewise", value, call("gt", y, ZERO))


def _unread(what: str) -> Function:
    return Function(None, lambda *_: invalid(what))


LANGUAGE = Language(
    "XPPAUT",
    Precedence((("+", "-", "|"), ("*", "/", "&"), POWERS + COMPARISONS), False),
    str.lower,
    _truth,
    {
        **COMMON,
        **{name: _unread(what) for name, what in _UNREAD.items()},
        "t": constant(TIME),
        "pi": constant(Apply("pi")),
        "i'": constant(invalid(_UNREAD["sum of"])),
        "log": unary("ln"),
        "flr": unary("floor"),
        "ceil": unary("ceiling"),
        "mod": Function(2, _remainder),
        "heav": Function(1, lambda x: indicator(call("geq", x, ZERO))),
        "sign": Function(
            1,
            lambda x: call("piecewise", ONE, call("gt", x, ZERO), -ONE, call("lt", x, ZERO), ZERO),
        ),
        "not": Function(1, lambda x: indicator(call("not", _truth(x)))),
        "if then else": Function(3, lambda test, yes, no: call("piecewise", yes, _truth(test), no)),
    },
)
