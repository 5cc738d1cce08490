"""An SBML document of Level 1, 2 or 3, copied into plain data."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import cast

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.formula import Apply, Formula, invalid, quotient, substitute, symbols
from sbml_wr.exact.numbers import ONE, ZERO, Rational
from sbml_wr.formats import infix, xml
from sbml_wr.formats.xml import Element
from sbml_wr.model.definition import Event, Kind, Model, Quantity, Reaction, Side

from .mathml import MathReader, double, math_of
from .structure import LEVEL_ONE_RULES, Node, Structure, invalid_at, obstacles_of
from .validation import errors_of


def read_sbml(root: Element) -> Model:
    structure = Structure(root)
    element = xml.child(root, "model")
    if element is None:
        raise InputError("The SBML file holds no model.")
    model = _Reader(structure, structure.node(element, "model")).model()
    obstacles, errors = tuple(obstacles_of(root, model)), tuple(errors_of(root))
    return _with_sizes(replace(model, obstacles=obstacles, validation_errors=errors))


def _with_sizes(model: Model) -> Model:
    """Take a missing size as 1, as simulators do. Curated models rely on it."""
    defined = {*model.initial_assignments, *model.assignment_rules}
    unsized = {
        id: q
        for id, q in model.quantities.items()
        if q.kind is Kind.COMPARTMENT and q.value is None and id not in defined
    }
    if not unsized or model.algebraic_rules:
        return model
    formulas = [*model.formulas(), *(r.law for r in model.reactions if r.law is not None)]
    needed = {q.compartment for q in model.quantities.values() if q.concentration}
    needed.update(id for formula in formulas for id in symbols(formula))
    sized = {id: replace(q, value=ONE) for id, q in unsized.items() if id in needed}
    if not sized:
        return model
    warning = f"The size of {some(sized)} is not given, and is taken as 1."
    quantities = {**model.quantities, **sized}
    return replace(model, quantities=quantities, warnings=(*model.warnings, warning))


class _Reader:
    def __init__(self, structure: Structure, model: Node) -> None:
        self._structure, self._level, self._model = structure, structure.level, model
        self._lists = structure.parts(model.element, "model")
        definitions = self._listed("listOfFunctionDefinitions")
        self._math = MathReader({node.get("id"): math_of(node.element) for node in definitions})
        self._ids: set[str] = set()
        for node in definitions:
            self._claim(node.get("id"), node)
        self._functions = frozenset(self._ids)
        self._quantities: dict[str, Quantity] = {}
        setters = [*self._listed("listOfInitialAssignments"), *self._listed("listOfRules")]
        self._computed = {  # symbols that need no value of their own
            node.get("variable") or node.get("symbol")
            for node in setters
            if node.tag != "rateRule" and math_of(node.element) is not None
        }
        changes = model.element.iter("{*}eventAssignment", "{*}rateRule")
        self._assigned = self._computed | {element.get("variable", "") for element in changes}
        self._without_stoichiometry: dict[str, None] = {}
        self._references: dict[object, tuple[str, Formula]] = {}  # most recur, word for word

    def model(self) -> Model:
        self._declarations()
        reactions = tuple(map(self._reaction, self._listed("listOfReactions")))
        assignment_rules, rate_rules, algebraic_rules = self._rules(reactions)
        initial: dict[str, Formula] = {}
        for node in self._listed("listOfInitialAssignments"):
            self._define(initial, node, node.get("symbol"), self._math.read(node.element))
        constraints = map(self._math.read, xml.members(self._lists.get("listOfConstraints")))
        ids = cast(list[str], self._model.element.xpath("//@id", smart_strings=False))
        unstated = some(self._without_stoichiometry)
        warning = f"The stoichiometry of species in {unstated} is not given, and is taken as 1."
        return Model(
            _id_of(self._model, self._level),
            self._quantities,
            reactions,
            name=self._model.get("name"),
            initial_assignments=initial,
            assignment_rules=assignment_rules,
            rate_rules=rate_rules,
            algebraic_rules=algebraic_rules,
            events=tuple(map(self._event, self._listed("listOfEvents"))),
            constraints=tuple(formula for formula in constraints if formula is not None),
            warnings=(warning,) if unstated else (),
            other_ids=frozenset(ids) - self._ids | self._functions,
        )

    def _listed(self, tag: str) -> list[Node]:
        return self._structure.members(self._lists, tag)

    def _claim(self, id: str, node: Node) -> None:
        if not id:
            raise invalid_at(node.element, f"a {node.tag} has no id")
        if id in self._ids:
            raise invalid_at(node.element, f"the id {id} is used twice")
        self._ids.add(id)

    def _add(self, quantity: Quantity, node: Node) -> None:
        self._claim(quantity.id, node)
        self._quantities[quantity.id] = quantity

    def _declarations(self) -> None:
        level, volumes = self._level, {}
        for node in self._listed("listOfCompartments"):
            self._add(_compartment(node, level), node)
            volumes[_id_of(node, level)] = _has_volume(node, level, self._computed)
        for node in self._listed("listOfSpecies"):
            self._structure.check_species(node)
            if (in_volume := volumes.get(node.get("compartment"))) is None:
                id = _id_of(node, level)
                raise invalid_at(node.element, f"species {id} is in no defined compartment")
            self._add(_species_of(node, level, in_volume, self._model), node)
        for node in self._listed("listOfParameters"):
            self._add(_parameter(node, level), node)

    def _reaction(self, node: Node) -> Reaction:
        self._claim(id := _id_of(node, self._level), node)
        parts = self._structure.parts(node.element, "reaction")
        law = parts.get("kineticLaw")
        return Reaction(
            id,
            self._side(id, parts, "listOfReactants"),
            self._side(id, parts, "listOfProducts"),
            None if law is None else self._formula(law, self._local_parameters(id, law)),
            name=node.get("name"),
            reversible=node.flag("reversible", default=True),
            fast=node.flag("fast", default=False),
            modifiers=self._modifiers(parts.get("listOfModifiers")),
        )

    def _modifiers(self, holder: Element | None) -> tuple[str, ...]:
        """Skip a modifier that is no species: it cannot touch the dynamics."""
        if holder is None:
            return ()
        listed = (self._quantities.get(e.get("species", "")) for e in xml.members(holder))
        return tuple(dict.fromkeys(q.id for q in listed if q and q.kind is Kind.SPECIES))

    def _local_parameters(self, reaction: str, law: Element) -> dict[str, str]:
        local = {}
        for tag in (parts := self._structure.parts(law, "kineticLaw")):
            for node in self._structure.members(parts, tag):
                if (tag == "listOfLocalParameters") != (self._level == 3):
                    raise invalid_at(law, f"Level {self._level} has no <{tag}> here")
                id = _id_of(node, self._level)
                local[id] = own = f"{reaction}.{id}" if id else ""
                value, name, units = _number(node, "value"), node.get("name"), node.get("units")
                self._add(Quantity(own, Kind.LOCAL, value, True, name, units), node)
        return local

    def _side(self, reaction: str, parts: Mapping[str, Element], tag: str) -> Side:
        side = []
        for element, name in self._structure.unchecked(parts, tag):
            attributes = tuple(element.items())
            if len(element) or not (entry := self._references.get(attributes)):
                node = self._structure.node(element, name)
                entry = self._species(reaction, node), self._stoichiometry(reaction, node)
                if node.get("stoichiometry") and not node.get("id") and not len(element):
                    self._references[attributes] = entry
            side.append(entry)
        return tuple(side)

    def _species(self, reaction: str, reference: Node) -> str:
        id = reference.get("species") or reference.get("specie")
        species = self._quantities.get(id)
        if species is None or species.kind is not Kind.SPECIES:
            raise invalid_at(reference.element, f"reaction {reaction} has the unknown species {id}")
        return species.id

    def _stoichiometry(self, reaction: str, node: Node) -> Formula:
        if len(node.element):
            for math in self._structure.parts(node.element, node.tag).values():
                formula = self._math.read(math)
                return invalid("an empty stoichiometryMath") if formula is None else formula
        value, id = _number(node, "stoichiometry"), node.get("id")
        if self._level < 3:
            value = ONE if value is None else value
            below = _number(node, "denominator") if self._level == 1 else None
            if isinstance(value, Rational) and isinstance(below, Rational) and below:
                return value / below
            return value if below is None else quotient(value, below)
        if value is None and not (id and id in self._computed):
            value, self._without_stoichiometry[reaction] = ONE, None  # as PySB means it
        if id:
            constant = node.flag("constant", default=False)
            self._add(Quantity(id, Kind.STOICHIOMETRY, value, constant), node)
        return id if value is None or (id and id in self._assigned) else value

    def _formula(self, element: Element, local: dict[str, str]) -> Formula | None:
        if self._level > 1:
            return self._math.read(element, local)
        try:
            return substitute(infix.parse(element.get("formula", ""), infix.LEVEL_ONE), local)
        except InputError as error:
            return invalid(f"a formula in which {error}")

    def _rules(
        self, reactions: tuple[Reaction, ...]
    ) -> tuple[dict[str, Formula], dict[str, Formula], tuple[Formula, ...]]:
        defined: dict[str, Formula] = {}
        rates, algebraic = set(), []
        reacting = {s for r in reactions for s, _ in r.reactants + r.products}
        for node in self._listed("listOfRules"):
            formula, id = self._formula(node.element, {}), self._variable(node)
            if node.tag == "algebraicRule":
                algebraic += [] if formula is None else [formula]
            elif self._define(defined, node, id, formula):
                if id in reacting and not self._quantities[id].boundary:
                    raise invalid_at(node.element, f"both a rule and a reaction set species {id}")
                self._quantities[id] = replace(self._quantities[id], constant=False)
                if node.tag == "rateRule" or (self._level == 1 and node.get("type") == "rate"):
                    rates.add(id)
        return (
            {id: formula for id, formula in defined.items() if id not in rates},
            {id: formula for id, formula in defined.items() if id in rates},
            tuple(algebraic),
        )

    def _variable(self, rule: Node) -> str:
        return rule.get(LEVEL_ONE_RULES[rule.tag] if self._level == 1 else "variable")

    def _define(
        self, table: dict[str, Formula], node: Node, id: str, formula: Formula | None
    ) -> bool:
        """Enter a rule or assignment. One with no math has no effect."""
        if formula is None:
            return False
        if id not in self._quantities:
            raise invalid_at(node.element, f"<{node.tag}> sets {id!r}, which is undefined")
        if id in table:
            raise invalid_at(node.element, f"{id} is set twice")
        table[id] = formula
        return True

    def _event(self, node: Node) -> Event:
        structure, assignments = self._structure, dict[str, Formula]()
        parts = structure.parts(node.element, "event")
        for inner in structure.members(parts, "listOfEventAssignments"):
            self._define(assignments, inner, inner.get("variable"), self._math.read(inner.element))
        trigger = self._math.read(parts.get("trigger"))
        event = Event(
            node.get("id"),
            Apply("false") if trigger is None else trigger,
            self._math.read(parts.get("delay")),
            assignments=tuple(assignments.items()),
        )
        if (structure.level, structure.version) >= (2, 4):
            early = node.flag("useValuesFromTriggerTime", default=True)
            event = replace(event, use_values_from_trigger_time=early)
        if self._level < 3 or "trigger" not in parts:
            return event
        flags = structure.node(parts["trigger"], "trigger")
        return replace(
            event,
            priority=self._math.read(parts.get("priority")),
            persistent=flags.flag("persistent", default=True),
            initial_value=flags.flag("initialValue", default=True),
        )


def _number(node: Node, key: str) -> Formula | None:
    text = node.attributes.get(key)
    return None if text is None else double(float(text))


def _id_of(node: Node, level: int) -> str:
    return node.get("name" if level == 1 else "id")


def _compartment(node: Node, level: int) -> Quantity:
    size = _number(node, "volume" if level == 1 else "size")
    size = ONE if size is None and level == 1 else size
    constant = node.flag("constant", default=True)
    return Quantity(_id_of(node, level), Kind.COMPARTMENT, size, constant, node.get("name"))


def _has_volume(node: Node, level: int, assigned: Collection[str]) -> bool:
    """Whether species in this compartment can be concentrations.

    With no dimensions they are amounts, except that in Level 3 a size counts wherever there is one.
    """
    if level == 1 or _number(node, "spatialDimensions") != ZERO:
        return True
    sized = _number(node, "size") not in (None, Apply("notanumber")) or node.get("id") in assigned
    return level == 3 and sized


def _species_of(node: Node, level: int, in_volume: bool, model: Node) -> Quantity:
    concentration = _number(node, "initialConcentration") if level > 1 else None
    factor = node.get("conversionFactor") or model.get("conversionFactor")
    amounts_only = level > 1 and node.flag("hasOnlySubstanceUnits", default=False)
    return Quantity(
        _id_of(node, level),
        Kind.SPECIES,
        _number(node, "initialAmount") if concentration is None else concentration,
        constant=level > 1 and node.flag("constant", default=False),
        name=node.get("name"),
        units=node.get("units" if level == 1 else "substanceUnits"),
        compartment=node.get("compartment"),
        boundary=node.flag("boundaryCondition", default=False),
        concentration=in_volume and not amounts_only,
        value_is_concentration=in_volume and concentration is not None,
        conversion_factor=factor if level == 3 else "",
    )


def _parameter(node: Node, level: int) -> Quantity:
    value, constant = _number(node, "value"), node.flag("constant", default=True)
    id = _id_of(node, level)
    return Quantity(id, Kind.PARAMETER, value, constant, node.get("name"), node.get("units"))
