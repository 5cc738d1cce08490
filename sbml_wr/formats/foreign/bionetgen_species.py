"""A BioNetGen network's species, and its groups, which are weighted sums of them."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Formula, product, total
from sbml_wr.exact.numbers import ZERO
from sbml_wr.formats.infix import NUMBER, number
from sbml_wr.formats.typed.lines import at_line
from sbml_wr.model.names import identifier

from .bionetgen_blocks import Entry
from .definitions import Definition, Definitions, Role, Text

_LONGEST_STEM = 40
_TERM = re.compile(rf"(?:({NUMBER})\*)?(\d+)")


def define_species(
    sheet: Definitions, species: Sequence[Entry], groups: Sequence[Entry]
) -> dict[str, str]:
    """The last of a file's names. Gives the id of the species with each number."""
    stems = {entry.number: _stem(entry.name) for entry in species}
    # A group that has one species, and its name, is that species.
    aliases = {(stem, str(n)) for n, stem in stems.items()} & {(g.name, g.value) for g in groups}
    groups = [group for group in groups if (group.name, group.value) not in aliases]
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


def species_at(n: str, ids: Mapping[str, str]) -> str:
    if n not in ids:
        raise InputError(f"no species has the number {n!r}")
    return ids[n]


def _term(text: str, ids: Mapping[str, str]) -> Formula:
    if not (match := _TERM.fullmatch(text)):
        raise InputError(f"{text} is no term of a group, such as 3 or 2*3")
    return product([number(match[1] or "1"), species_at(match[2], ids)])


def _stem(pattern: str) -> str:
    """@PM::L(r!1).R(Y~P,l!1) gives L_R_YP_PM: the molecules, their states, and the compartment."""
    outer, _, rest = pattern.replace("$", "").rpartition(":")
    words = []
    for name, sites in re.findall(r"(?:^|\.)(\w+)(?:\(([^)]*)\))?", rest):
        words += [name, *(site + state for site, state in re.findall(r"(\w+)~(\w+)", sites))]
    molecules = "_".join(words)[:_LONGEST_STEM].rstrip("_")
    return identifier("_".join([molecules, *re.findall(r"\w+", outer)]))
