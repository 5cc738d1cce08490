"""The names in another program's file, built in or defined in any order, and their model.

These languages have no truth values: a comparison is the number 1 or 0. Their functions are
written in the mathematics of SBML Level 3 Version 1.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from sbml_wr import limits
from sbml_wr.english import count, some
from sbml_wr.errors import InputError
from sbml_wr.exact.formula import TIME, Apply, Formula, invalid, show, symbols, walk
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.formats.infix import POWERS, PRODUCTS, SUMS, Syntax, parse
from sbml_wr.formats.typed.lines import at_line
from sbml_wr.model.definition import Kind, Model, Names, Quantity, Reaction, identifier

NAME = r"""[^\W\d][\w.'"]*"""  # XPPAUT's users write k2' and k2"

_RELATIONS = {"<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq"}
COMPARISONS = tuple(_RELATIONS)
USUAL = Syntax((("||", "|"), ("&&", "&"), COMPARISONS, SUMS, PRODUCTS, POWERS), name=NAME)


class Function(NamedTuple):
    arguments: int | None  # None for any number but 0
    apply: Callable[..., Formula]


class Language(NamedTuple):
    program: str
    syntax: Syntax
    key: Callable[[str], str]  # gives the same for two spellings of one name
    builtins: Mapping[str, Function]  # if(a)then(b)else(c) is "if then else", of three arguments


def call(op: str, *args: Formula) -> Apply:
    return Apply(op, args)


def indicator(condition: Formula) -> Formula:
    return call("piecewise", ONE, condition, ZERO)


def condition_of(formula: Formula) -> Formula | None:
    """Return the condition of an indicator, or None for any other formula."""
    match formula:
        case Apply("piecewise", [yes, condition, no]) if (yes, no) == (ONE, ZERO):
            return condition
    return None


def unary(op: str, *first: Formula) -> Function:
    return Function(1, lambda x: call(op, *first, x))


def constant(value: Formula) -> Function:
    return Function(0, lambda: value)


def common_builtins(truth: Callable[[Formula], Formula]) -> dict[str, Function]:
    """List what the languages share. `truth` turns an operand of & or | into a condition."""

    def test(op: str, operand: Callable[[Formula], Formula] = lambda x: x) -> Function:
        return Function(2, lambda a, b: indicator(call(op, operand(a), operand(b))))

    same_names = ("abs", "exp", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    return {
        **{sign: test(op) for sign, op in _RELATIONS.items()},
        **dict.fromkeys(("&", "&&"), test("and", truth)),
        **dict.fromkeys(("|", "||"), test("or", truth)),
        **{op: unary(op) for op in same_names},
        **{f"a{op}": unary(f"arc{op}") for op in ("sin", "cos", "tan")},
        "sqrt": unary("root", Rational(2)),
        "log10": unary("log", Rational(10)),
        "min": Function(None, lambda *values: _extreme("leq", *values)),
        "max": Function(None, lambda *values: _extreme("geq", *values)),
    }


def _extreme(relation: str, first: Formula, *rest: Formula) -> Formula:
    """Write min or max as cases: it is the first value that no later one goes beyond."""
    values, pieces = (first, *rest), list[Formula]()
    for place, value in enumerate(values[:-1], 1):
        tests = [call(relation, value, other) for other in values[place:]]
        pieces += [value, call("and", *tests) if len(tests) > 1 else tests[0]]
    return call("piecewise", *pieces, values[-1]) if rest else first


class Role(Enum):
    CONSTANT = auto()
    RULE = auto()  # its formula holds at all times
    SPECIES = auto()  # its formula is its start
    BOUNDARY = auto()  # a species that reactions do not change


@dataclass(frozen=True)
class Text:
    """A formula that is still to be parsed."""

    source: str


@dataclass(frozen=True)
class Definition:
    name: str
    role: Role
    value: Text | Formula  # `invalid` names what is not read
    line: int
    stem: str = ""  # of its id, if not its name


@dataclass(frozen=True)
class Macro:
    """A function of the file. Its calls are unfolded."""

    arguments: tuple[str, ...]
    body: Text | Formula
    line: int


class Definitions:
    """Formulas can be read once every name has been defined and `name_all` has given the ids."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.entries: dict[str, Definition] = {}  # by key, as are the ids
        self.ids: dict[str, str] = {}
        self.names = Names()
        self.warnings: list[str] = []
        self._macros: dict[str, Macro] = {}
        self._calling: list[str] = []
        self._budget = limits.Budget(limits.FORMULA_NODES, _too_large)

    def define(self, name: str, definition: Definition | Macro) -> None:
        key = self.language.key(name)
        if earlier := self.entries.get(key) or self._macros.get(key):
            raise InputError(f"{name} is already defined, in line {earlier.line}")
        if key in self.language.builtins and self.language.builtins[key].arguments == 0:
            raise InputError(f"{self.language.program} keeps the name {name} for itself")
        if isinstance(definition, Macro):
            self._macros[key] = definition
        else:
            self.entries[key] = definition

    def name_all(self) -> None:
        """Give each definition an SBML id. A name that SBML accepts stays as it is."""
        legal = {key for key, d in self.entries.items() if identifier(d.stem or d.name) == d.name}
        owners = {self.entries[key].name: key for key in reversed(self.entries) if key in legal}
        self.names = Names(owners)
        for key, d in self.entries.items():
            owns = owners.get(d.name) == key
            self.ids[key] = d.name if owns else self.names.fresh(d.stem or d.name)

    def formula(self, value: Text | Formula, line: int) -> Formula:
        if not isinstance(value, Text):
            return value
        own = self.language.syntax
        syntax = own._replace(levels=USUAL.levels, powers_to_the_right=True)
        usual = self.language._replace(syntax=syntax)
        with at_line(line):
            formula = self._parse(value, self.language, {})
            if own != syntax and formula != self._parse(value, usual, {}):
                self.warnings.append(
                    f"Line {line} is read in {self.language.program}'s order of operators, where "
                    f"a^b^c is (a^b)^c and a+b<c is a+(b<c), as {show(formula, 80)}."
                )
        return formula

    def model(self, reactions: Collection[Reaction], rates: Mapping[str, Formula]) -> Model:
        """What cannot be read is left out. If the ODEs need it, the model is a refusal."""
        entries = {self.ids[key]: d for key, d in self.entries.items()}
        values = {id: self.formula(d.value, d.line) for id, d in entries.items()}
        unread = _unread(entries, values)
        species = [id for id, d in entries.items() if d.role in (Role.SPECIES, Role.BOUNDARY)]
        needed = [*species, *rates.values(), *(r.law for r in reactions if r.law is not None)]
        if lacking := _lacks(needed, unread):
            return self.refusal(lacking)
        if unread:
            self.warnings.append(
                f"The ODEs do not need {some(entries[id].name for id in unread)}, left out because "
                f"of {some(dict.fromkeys(what for whats in unread.values() for what in whats))}."
            )
        values = {id: value for id, value in values.items() if id not in unread}
        rules = {id: value for id, value in values.items() if entries[id].role is Role.RULE}
        compartment = self.names.fresh("compartment_1")
        quantities = {compartment: Quantity(compartment, Kind.COMPARTMENT, ONE)}
        quantities |= {id: _quantity(id, entries[id], values[id], compartment) for id in values}
        return Model(
            self.names.fresh("model_1"),
            quantities,
            tuple(reactions),
            initial_assignments={
                id: value
                for id, value in values.items()
                if id not in rules and not isinstance(value, Rational)
            },
            assignment_rules=rules,
            rate_rules=rates,
            warnings=tuple(dict.fromkeys(self.warnings)),
        )

    def refusal(self, causes: Sequence[str]) -> Model:
        """Make a model of the variables alone, whose rates are marked as unreadable."""
        ids = [self.ids[key] for key, d in self.entries.items() if d.role is Role.SPECIES]
        return Model(
            self.names.fresh("model_1"),
            {id: Quantity(id, Kind.PARAMETER, constant=False) for id in ids},
            rate_rules=dict.fromkeys(ids, invalid(causes[0])),
            obstacles=tuple(f"it has {what}" for what in causes),
        )

    def _parse(self, text: Text, language: Language, bound: Mapping[str, Formula]) -> Formula:
        def meaning(name: str, given: tuple[Formula, ...] | None) -> Formula:
            key, args = language.key(name), given or ()
            if key in bound and not args:
                return bound[key]
            if key in self.ids and not args:
                return self.ids[key]
            if key in self._macros:
                return self._unfold(name, args, language)
            if function := language.builtins.get(key):
                _check_arguments(name, function.arguments, len(args))
                return function.apply(*args)
            raise InputError(f"{name} is no known function" if args else f"{name} is not defined")

        return self._bounded(parse(text.source, language.syntax, meaning))

    def _unfold(self, name: str, args: tuple[Formula, ...], language: Language) -> Formula:
        macro = self._macros[key := language.key(name)]
        if not isinstance(macro.body, Text):
            return macro.body
        _check_arguments(name, len(macro.arguments), len(args))
        if key in self._calling:
            raise InputError(f"{name} calls itself")
        self._calling.append(key)
        self._budget.spend(len(macro.body.source) // 2)  # a call costs time, whatever it gives
        bound = dict(zip(map(language.key, macro.arguments), args, strict=True))
        try:
            return self._parse(macro.body, language, bound)
        except InputError as error:
            if len(self._calling) > 1:
                raise
            raise InputError(f"{error} (in the call of {name}, from line {macro.line})") from None
        finally:
            self._calling.pop()

    def _bounded(self, formula: Formula) -> Formula:
        stack = [(formula, 0)]
        while stack:
            node, depth = stack.pop()
            self._budget.spend()
            if depth > limits.FORMULA_DEPTH:
                raise InputError(
                    f"it is nested deeper than the limit of {limits.FORMULA_DEPTH} levels"
                )
            if isinstance(node, Apply):
                stack += [(arg, depth + 1) for arg in node.args]
        return formula


def _too_large() -> InputError:
    return InputError(f"formulas unfold into more than the limit of {limits.FORMULA_NODES:,} terms")


def _check_arguments(name: str, wanted: int | None, given: int) -> None:
    if wanted is None and not 0 < given <= limits.FORMULA_DEPTH:
        raise InputError(f"{name} takes 1 to {limits.FORMULA_DEPTH} arguments, not {given}")
    if wanted not in (None, given):
        raise InputError(f"{name} takes {count(wanted or 0, 'argument')}, not {given}")


def _unread(
    entries: Mapping[str, Definition], values: Mapping[str, Formula]
) -> dict[str, list[str]]:
    """Check the definitions, and name the unreadable things on which each id's value rests."""
    uses = {id: symbols(value) for id, value in values.items()}
    for id, d in entries.items():
        varying = [entries[s].name for s in uses[id] if entries[s].role is not Role.CONSTANT]
        varying += ["the time" for node in walk(values[id]) if node == TIME]
        if varying and d.role is not Role.RULE:
            what = "a constant" if d.role is Role.CONSTANT else "a start"
            raise InputError(f"Line {d.line}: {varying[0]} cannot be part of {what}.")
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        d = entries[error.args[1][0]]
        raise InputError(f"Line {d.line}: {d.name} is defined in terms of itself.") from None
    unread: dict[str, list[str]] = {}
    for id in order:
        if lacking := _lacks([values[id]], unread):
            unread[id] = lacking
    return unread


def _lacks(formulas: Iterable[Formula], unread: Mapping[str, list[str]]) -> list[str]:
    found: list[str] = []
    for node in (node for formula in formulas for node in walk(formula)):
        if isinstance(node, str):
            found += unread.get(node, ())
        elif isinstance(node, Apply) and node.op.startswith("?"):
            found.append(node.op[1:])
    return list(dict.fromkeys(found))


def _quantity(id: str, d: Definition, value: Formula, compartment: str) -> Quantity:
    is_species = d.role in (Role.SPECIES, Role.BOUNDARY)
    return Quantity(
        id,
        Kind.SPECIES if is_species else Kind.PARAMETER,
        value if isinstance(value, Rational) and d.role is not Role.RULE else None,
        constant=d.role is Role.CONSTANT,
        name="" if d.name == id else d.name,
        compartment=compartment if is_species else "",
        boundary=d.role is Role.BOUNDARY,
    )
