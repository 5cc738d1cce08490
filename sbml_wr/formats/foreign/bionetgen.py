"""BioNetGen's .net files, with the ODEs that its program run_network integrates."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.formula import TIME, Apply, Formula, invalid, product, quotient, symbols, total
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.formats.infix import NAME, NUMBER, number
from sbml_wr.formats.typed.lines import at_line
from sbml_wr.model.definition import Model, Reaction, mass_action, side_of

from .bionetgen_blocks import Row, blocks_of, entries_of
from .bionetgen_species import define_species, species_at
from .definitions import Definition, Definitions, Macro, Role, Text
from .formulas import COMMON, USUAL, Function, Language, call, condition_of, constant, unary

_HALF, _TWO = Rational(1, 2), Rational(2)

_FUNCTION = re.compile(rf"({NAME})(?:\((.*)\))?")
_LAW = re.compile(rf"(?:({NUMBER})\*)?(Ele|Sat|MM|Hill)")


def _if(test: Formula, yes: Formula, no: Formula) -> Formula:
    """Some versions take a number for true if it is not 0, and others if it is above 1/2."""
    if condition := condition_of(test):
        return call("piecewise", yes, condition, no)
    return call("piecewise", yes, call("gt", test, _HALF), no, call("eq", test, ZERO))


_LANGUAGE = Language(
    "BioNetGen",
    USUAL,
    str,
    lambda x: condition_of(x) or invalid("&& or || on a number that is no comparison"),
    {
        **COMMON,
        **{f"a{op}": unary(f"arc{op}") for op in ("sinh", "cosh", "tanh")},
        "time": constant(TIME),
        "_pi": constant(Apply("pi")),
        "_e": constant(Apply("exponentiale")),
        "log2": unary("log", _TWO),
        "rint": Function(1, lambda x: call("floor", call("plus", x, _HALF))),
        "sum": Function(None, lambda *terms: total(terms)),
        "avg": Function(None, lambda *terms: quotient(total(terms), Rational(len(terms)))),
        "if": Function(3, _if),
        "mratio": Function(3, lambda *_: invalid("a function that SBML lacks (mratio)")),
    },
)


def read_bionetgen(text: str) -> Model:
    sheet = Definitions(_LANGUAGE)
    blocks = blocks_of(text, sheet.warnings)
    if "reactions" not in blocks or any("->" in row.text for row in blocks["reactions"]):
        raise InputError(
            "This BioNetGen file has no numbered list of reactions. From a .bngl file, the action "
            "generate_network writes the .net file that is needed."
        )
    for line, _, name, value in entries_of(blocks.get("parameters", [])):
        with at_line(line):
            sheet.define(name, Definition(name, Role.CONSTANT, Text(value or "0"), line))
    for line, _, head, body in entries_of(blocks.get("functions", [])):
        with at_line(line):
            _define_function(sheet, head, body, line)
    species, groups = (list(entries_of(blocks.get(name, []))) for name in ("species", "groups"))
    reader = _Reactions(sheet, define_species(sheet, species, groups))
    return sheet.model([reader.reaction(row) for row in blocks["reactions"]], {})


def _define_function(sheet: Definitions, head: str, body: str, line: int) -> None:
    if not (match := _FUNCTION.fullmatch(head)):
        raise InputError(f"{head} is no name for a function")
    name = match[1]
    if match[2]:
        sheet.define(name, Macro((), invalid(f"the local function {name}"), line))
    else:
        value = invalid(f"the table {name}") if re.search(r"(?i)\btfun\(", body) else Text(body)
        sheet.define(name, Definition(name, Role.RULE, value, line))


class _Reactions:
    def __init__(self, sheet: Definitions, species: Mapping[str, str]) -> None:
        self._sheet, self._species = sheet, species
        self._constants = {
            sheet.ids[k] for k, d in sheet.entries.items() if d.role is Role.CONSTANT
        }
        self._formulas: dict[str, Formula] = {}  # a few serve thousands of reactions

    def reaction(self, row: Row) -> Reaction:
        words = row.text.split()
        named = _LAW.fullmatch(words[3]) if len(words) > 4 else None
        if not words[0].isdecimal() or not (named or len(words) == 4):
            raise InputError(f"Line {row.line}: expected a reaction such as 7 1,2 3 0.5*k.")
        values = [self._formula(word, row.line) for word in words[4 if named else 3 :]]
        is_constant = all(self._constants.issuperset(symbols(value)) for value in values)
        with at_line(row.line):
            reactants, products = (
                [species_at(n, self._species) for n in side.split(",") if n != "0"]
                for side in words[1:3]
            )
            edge = make_complex(Counter(reactants)), make_complex(Counter(products))
            id = self._sheet.names.fresh(f"R{words[0]}")
            rule = next(iter(row.comment.split()), "")
            if not named:
                return replace(mass_action(id, edge, values[0]), name=rule, mass_action=is_constant)
            if not is_constant:
                raise InputError(f"{named[2]} takes parameters, not functions or groups")
            law = product([number(named[1] or "1"), _law(named[2], values, reactants)])
        return Reaction(id, side_of(edge[0]), side_of(edge[1]), law, rule)

    def _formula(self, text: str, line: int) -> Formula:
        if text not in self._formulas:
            self._formulas[text] = self._sheet.formula(Text(text), line)
        return self._formulas[text]


def _law(kind: str, constants: Sequence[Formula], x: Sequence[str]) -> Formula:
    """The order of the reactants `x` counts: the first is the substrate."""
    match kind, constants:
        case "Ele", [k]:
            return product([k, *x])
        case "Sat", [k]:
            return k
        case "Sat", [k, *halves] if len(halves) <= len(x):
            below = [total([half, s]) for half, s in zip(halves, x, strict=False)]
            return quotient(product([k, *x]), product(below))
        case "Hill", [k, half, n] if x:
            raised = call("power", x[0], n)
            return quotient(product([k, raised, *x[1:]]), total([call("power", half, n), raised]))
        case "MM", [k, half] if len(x) > 1:  # in the free substrate, which solves a quadratic
            enzyme = total(x[1:])
            b = call("minus", x[0], total([half, enzyme]))
            radicand = total([call("power", b, _TWO), product([Rational(4), x[0], half])])
            free = product([_HALF, total([b, call("root", _TWO, radicand)])])
            return quotient(product([k, enzyme, free]), total([half, free]))
    raise InputError(f"{kind} cannot have {len(constants)} constants with {len(x)} reactants")
