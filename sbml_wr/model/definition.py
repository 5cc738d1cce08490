"""A model as its file defines it, whatever the format."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeAlias

from sbml_wr.exact.complexes import Complex, Edge
from sbml_wr.exact.formula import Formula, power, product
from sbml_wr.exact.numbers import Rational

_SIGNS = {"+": "_plus", "-": "_minus", "*": "_star", "'": "_prime", '"': "_prime_prime"}


class Names:
    """Hands out SBML ids that differ from each other and from those that are `taken`."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)

    def fresh(self, wanted: str) -> str:
        id = stem = identifier(wanted)
        number = 1
        while id in self._taken:
            number += 1
            id = f"{stem}_{number}"
        self._taken.add(id)
        return id


def identifier(text: str) -> str:
    """Find the nearest SBML id: α becomes alpha, é becomes e, S* becomes S_star."""
    if not text.isascii():
        text = "".join(map(_letter, unicodedata.normalize("NFKD", text)))
    text = re.sub(
        r"(?<=\w)[-+*'\"]+$", lambda signs: "".join(map(_SIGNS.__getitem__, signs[0])), text
    )
    text = re.sub(r"\W+", "_", text, flags=re.ASCII)
    return text if re.match(r"[A-Za-z_]", text) else "_" + text


def _letter(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.capitalize() if "CAPITAL" in name else word.lower()
    return "" if unicodedata.combining(character) else character


class Kind(StrEnum):
    SPECIES = "species"
    PARAMETER = "parameter"
    COMPARTMENT = "compartment"
    STOICHIOMETRY = "species reference"
    LOCAL = "local parameter"  # its id is "reaction.name", which no global id can be


@dataclass(frozen=True, slots=True)
class Quantity:
    """Anything that a formula can name, reactions aside."""

    id: str
    kind: Kind
    value: Formula | None = None
    constant: bool = True
    name: str = ""
    units: str = ""
    sbo: int | None = None
    # The rest is for species.
    compartment: str = ""
    boundary: bool = False
    concentration: bool = False  # what the symbol means in formulas
    value_is_concentration: bool = False
    conversion_factor: str = ""


Side: TypeAlias = tuple[tuple[str, Formula], ...]  # (species, stoichiometry); repeats add up


@dataclass(frozen=True, slots=True)
class Reaction:
    id: str
    reactants: Side
    products: Side
    law: Formula | None  # in amount per time
    name: str = ""
    reversible: bool = False
    fast: bool = False
    mass_action: bool = False  # a promise of the writer; what is read is judged by its law
    modifiers: tuple[str, ...] = ()  # species, as the file lists them; the law may differ

    @property
    def label(self) -> str:
        noun = "" if self.id.lower().startswith("reaction") else "reaction "
        return noun + _named(self.id, self.name)


def side_of(y: Complex) -> Side:
    return tuple([(species, Rational(n)) for species, n in y])


def mass_action(id: str, edge: Edge, *factors: Formula) -> Reaction:
    """Build the irreversible reaction whose rate is the factors times its source's monomial."""
    law = product([*factors, *(power(species, n) for species, n in edge[0])])
    return Reaction(id, side_of(edge[0]), side_of(edge[1]), law, mass_action=True)


@dataclass(frozen=True, slots=True)
class Event:
    """The flags' defaults are the meaning of Level 2, which lacks some of them."""

    id: str
    trigger: Formula  # false, if the file gives none
    delay: Formula | None = None
    priority: Formula | None = None
    persistent: bool = True  # it is carried out even if the trigger falls during the delay
    initial_value: bool = True  # of the trigger, just before the start
    use_values_from_trigger_time: bool = True
    assignments: tuple[tuple[str, Formula], ...] = ()

    @property
    def timing(self) -> tuple[Formula, ...]:
        """The formulas that say when it happens."""
        return tuple(f for f in (self.trigger, self.delay, self.priority) if f is not None)


@dataclass(frozen=True)
class Model:
    id: str
    quantities: Mapping[str, Quantity]
    reactions: tuple[Reaction, ...] = ()
    name: str = ""
    initial_assignments: Mapping[str, Formula] = field(default_factory=dict)
    assignment_rules: Mapping[str, Formula] = field(default_factory=dict)
    rate_rules: Mapping[str, Formula] = field(default_factory=dict)
    algebraic_rules: tuple[Formula, ...] = ()
    events: tuple[Event, ...] = ()
    constraints: tuple[Formula, ...] = ()
    obstacles: tuple[str, ...] = ()  # what the file holds and this class cannot
    warnings: tuple[str, ...] = ()
    validation_errors: tuple[str, ...] = ()  # that do not touch the dynamics
    other_ids: frozenset[str] = frozenset()  # taken by what is not listed here
    default_starts: tuple[str, ...] = ()  # the species that start at 1 since the file is silent
    set_values: Mapping[str, Rational] = field(default_factory=dict)  # in place of the file's

    def ids(self) -> set[str]:
        parts = [r.id for r in self.reactions] + [event.id for event in self.events]
        return {self.id, *self.quantities, *parts, *self.other_ids}

    def without_events(self) -> "Model":
        return replace(self, events=())

    def event_targets(self) -> set[str]:
        return {target for event in self.events for target, _ in event.assignments}

    def formulas(self) -> Iterator[Formula]:
        """Yield every formula outside the reactions."""
        for table in (self.initial_assignments, self.assignment_rules, self.rate_rules):
            yield from table.values()
        yield from self.algebraic_rules
        yield from self.constraints
        for event in self.events:
            yield from event.timing
            yield from (value for _, value in event.assignments)

    def label(self, id: str) -> str:
        """Write an id for people, with its name where that says more."""
        return _named(id, self.quantities[id].name if id in self.quantities else "")


def rule_label(variable: str) -> str:
    return f"the rate rule of {variable}"


def _named(id: str, name: str) -> str:
    return f"{id} ({name})" if name and name != id and name.replace(" ", "_") != id else id
