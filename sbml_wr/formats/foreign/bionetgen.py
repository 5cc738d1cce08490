"""BioNetGen's .net files, with the ODEs that its program run_network integrates."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.complexes import make_complex
from sbml_wr.exact.formula import TIME, Apply, Formula, invalid, product, quotient, symbols, total
from sbml_wr.exact.numbers import ZERO, Rational
from sbml_wr.formats.infix import NAME, NUMBER, number
from sbml_wr.formats.typed.lines import at_line
from sbml_wr.model.definition import Model, Reaction, identifier, mass_action, side_of

from .definitions import (
    USUAL,
    Definition,
    Definitions,
    Function,
    Language,
    Macro,
    Role,
    Text,
    call,
    common_builtins,
    condition_of,
    constant,
    unary,
)

_SETTING = re.compile(r"(version|setOption|substanceUnits|setModelName)\s*\(|(begin|end) model$")
_ENTRY = re.compile(r"(?:(\d{1,9})\s+)?([^\s=]+)(?:\s*=\s*|\s+|$)(.*)")

_HALF, _TWO = Rational(1, 2), Rational(2)

_FUNCTION = re.compile(rf"({NAME})(?:\((.*)\))?")
_LAW = re.compile(rf"(?:({NUMBER})\*)?(Ele|Sat|MM|Hill)")

_LONGEST_STEM = 40
_TERM = re.compile(rf"(?:({NUMBER})\*)?(\d+)")


class Row(NamedTuple):
    line: int
    text: str
    comment: str


class Entry(NamedTuple):
    line: int
    number: int
    name: str
    value: str


def _blocks(text: str, warnings: list[str]) -> dict[str, list[Row]]:
    blocks: dict[str, list[Row]] = {}
    inside, skipped = "", []
    for line, raw in enumerate(text.split("\n"), 1):
        code, _, comment = raw.partition("#")
        code = " ".join(code.split())
        word, _, name = code.lower().replace("seed species", "species").partition(" ")
        if not code or (not inside and _SETTING.match(code)):
            continue
        if word == "begin" and not inside and name not in blocks:
            blocks[inside := name] = []
        elif word == "end" and name == inside:
            inside = ""
        elif word in ("begin", "end"):
            raise InputError(f"Line {line}: '{code}' is out of place.")
        elif inside:
            blocks[inside].append(Row(line, code, comment))
        else:
            skipped.append(line)
    if inside:
        raise InputError(f"The file is cut off: it ends before 'end {inside}'.")
    if skipped:
        warnings.append(f"Lines outside the blocks are skipped: {some(skipped)}.")
    return blocks


def _entries(rows: Sequence[Row]) -> Iterator[Entry]:
    for place, row in enumerate(rows, 1):
        if not (match := _ENTRY.fullmatch(row.text)) or match[2][0].isdigit():
            raise InputError(f"Line {row.line}: expected a number, a name and its value.")
        yield Entry(row.line, int(match[1] or place), match[2], match[3])


def _if(test: Formula, yes: Formula, no: Formula) -> Formula:
    """Some versions take a number for true if it is not 0, and others if it is above 1/2."""
    if condition := condition_of(test):
        return call("piecewise", yes, condition, no)
    return call("piecewise", yes, call("gt", test, _HALF), no, call("eq", test, ZERO))


def _truth(x: Formula) -> Formula:
    return condition_of(x) or invalid("&& or || on a number that is no comparison")


_LANGUAGE = Language(
    "BioNetGen",
    USUAL,
    str,
    {
        **common_builtins(_truth),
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
    blocks = _blocks(text, sheet.warnings)
    if "reactions" not in blocks or any("->" in row.text for row in blocks["reactions"]):
        raise InputError(
            "This BioNetGen file has no numbered list of reactions. From a .bngl file, the action "
            "generate_network writes the .net file that is needed."
        )
    for line, _, name, value in _entries(blocks.get("parameters", [])):
        with at_line(line):
            sheet.define(name, Definition(name, Role.CONSTANT, Text(value or "0"), line))
    for line, _, head, body in _entries(blocks.get("functions", [])):
        with at_line(line):
            _define_function(sheet, head, body, line)
    species, groups = (list(_entries(blocks.get(name, []))) for name in ("species", "groups"))
    reader = _Reactions(sheet, _define_species(sheet, species, groups))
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
                [_species_at(n, self._species) for n in side.split(",") if n != "0"]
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
    """Write out a named rate law. The first of the reactants `x` is the substrate."""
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


def _define_species(
    sheet: Definitions, species: Sequence[Entry], groups: Sequence[Entry]
) -> dict[str, str]:
    """Define the species and groups, give all names their ids, and return those by number."""
    stems = {entry.number: _stem(entry.name) for entry in species}
    # A group that has one species, and its name, is that species.
    aliases = {(stem, str(n)) for n, stem in stems.items()} & {(g.name, g.value) for g in groups}
    aliases = {(name, n) for name, n in aliases if name not in sheet.entries}
    groups = [_apart(sheet, group) for group in groups if (group.name, group.value) not in aliases]
    uses = Counter([*stems.values(), *sheet.entries, *(group.name for group in groups)])
    keys: dict[str, str] = {}
    for line, n, pattern, start in species:
        with at_line(line):
            if not n or str(n) in keys:
                raise InputError(f"the number {n} is not free for a species")
            is_alias = (stems[n], str(n)) in aliases
            keys[str(n)] = key = stems[n] if is_alias else f"species {n}"
            stem = stems[n] if is_alias or uses[stems[n]] == 1 else f"{stems[n]}_{n}"
            role = Role.BOUNDARY if "$" in pattern else Role.SPECIES
            name = pattern.replace("$", "")
            sheet.define(key, Definition(name, role, Text(start or "0"), line, stem))
    for group in groups:
        with at_line(group.line):
            sheet.define(group.name, Definition(group.name, Role.RULE, ZERO, group.line))
    sheet.name_all()
    ids = {n: sheet.ids[key] for n, key in keys.items()}
    for group in groups:
        with at_line(group.line):
            value = total(_term(text, ids) for text in re.findall(r"[^\s,]+", group.value))
        sheet.entries[group.name] = replace(sheet.entries[group.name], value=value)
    return ids


def _apart(sheet: Definitions, group: Entry) -> Entry:
    """Rename a group that has a parameter's name. In a rate, that name means the parameter."""
    if (twin := sheet.entries.get(group.name)) is None or twin.role is not Role.CONSTANT:
        return group
    for function in sheet.entries.values():
        body = function.value.source if isinstance(function.value, Text) else ""
        if function.role is Role.RULE and group.name in re.findall(NAME, body):
            raise InputError(
                f"Line {function.line}: {group.name} may be the parameter or the group. Rename one."
            )
    name = f"{group.name}_group"
    sheet.warnings.append(f"{group.name} is a parameter and a group. The group is called {name}.")
    return group._replace(name=name)


def _species_at(n: str, ids: Mapping[str, str]) -> str:
    if n not in ids:
        raise InputError(f"no species has the number {n!r}")
    return ids[n]


def _term(text: str, ids: Mapping[str, str]) -> Formula:
    if not (match := _TERM.fullmatch(text)):
        raise InputError(f"{text} is no term of a group, such as 3 or 2*3")
    return product([number(match[1] or "1"), _species_at(match[2], ids)])


def _stem(pattern: str) -> str:
    """@PM::L(r!1).R(Y~P,l!1) gives L_R_YP_PM: the molecules, their states, and the compartment."""
    outer, _, rest = pattern.replace("$", "").rpartition(":")
    words = []
    for name, sites in re.findall(r"(?:^|\.)(\w+)(?:\(([^)]*)\))?", rest):
        words += [name, *(site + state for site, state in re.findall(r"(\w+)~(\w+)", sites))]
    molecules = "_".join(words)[:_LONGEST_STEM].rstrip("_")
    return identifier("_".join([molecules, *re.findall(r"\w+", outer)]))
