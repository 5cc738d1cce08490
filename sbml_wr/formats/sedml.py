"""SED-ML that simulates two models side by side, and plots them and their difference."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from sbml_wr.model.definition import Kind, Model, Quantity

SAMPLES = 2000
_STEPS = 200_000  # of the integrator, between two samples
_CVODE, _RELATIVE, _ABSOLUTE, _MOST_STEPS = (f"KISAO:{n:07}" for n in (19, 209, 211, 415))
_COLOURS = ("0072B2", "E69F00", "009E73", "CC79A7", "56B4E9", "D55E00", "000000", "999999")
_MODEL = "/sbml:sbml/sbml:model"
_LISTS = {
    Kind.SPECIES: "sbml:listOfSpecies/sbml:species",
    Kind.PARAMETER: "sbml:listOfParameters/sbml:parameter",
    Kind.COMPARTMENT: "sbml:listOfCompartments/sbml:compartment",
}


class Side(NamedTuple):
    name: str  # its file is this with .xml
    model: Model


class Course(NamedTuple):
    """One run of both models."""

    title: str
    duration: float
    relative: float  # tolerance of the integrator
    absolute: float
    plotted: Sequence[str]  # at most eight
    starts: tuple[Mapping[str, float], ...] = ({}, {})  # new initial values, for each side


def write_sedml(
    sides: Sequence[Side], namespace: str, ids: Sequence[str], courses: Sequence[Course]
) -> str:
    """Both models must be in that namespace of SBML, and have each of the `ids`."""
    writer = _Writer(sides, namespace, ids)
    for number, course in enumerate(courses, 1):
        writer.add(f"run{number}", course)
    return writer.text()


def can_start_at_will(model: Model, id: str) -> bool:
    """Whether every simulator takes a new initial value of `id` in one way, and nothing follows."""
    quantity = model.quantities[id]
    if model.initial_assignments or quantity.value is None or quantity.kind not in _LISTS:
        return False
    if quantity.kind is not Kind.SPECIES or _in_unit_volume(quantity, model):
        return True
    return quantity.concentration and quantity.value_is_concentration


class _Writer:
    def __init__(self, sides: Sequence[Side], namespace: str, ids: Sequence[str]) -> None:
        import libsedml  # from here on, libsbml hands out this library's classes for math

        self._library, self._sides, self._ids = libsedml, sides, ids
        self._document = libsedml.SedDocument(1, 4)
        self._document.getNamespaces().add(namespace, "sbml")
        for number, colour in enumerate(_COLOURS):
            for name, kind, width in (("solid", "solid", 1.2), ("dotted", "dot", 3.5)):
                line = _set(self._document.createStyle(), Id=f"{name}{number}").createLineStyle()
                _set(line, Type=kind, Color=colour, Thickness=width)

    def text(self) -> str:
        return str(self._library.writeSedMLToString(self._document))

    def add(self, run: str, course: Course) -> None:
        self._simulation(run, course)
        for side, start in zip(self._sides, course.starts, strict=True):
            self._task(run, side, start)
        time = _set(self._document.createDataGenerator(), Id=f"{run}_time", Name="time")
        clock = _set(self._variable(time, run, self._sides[0]), Symbol="urn:sedml:symbol:time")
        self._math(time, clock.getId())
        self._table(run, course)
        self._plots(run, course)

    def _table(self, run: str, course: Course) -> None:
        columns = {"time": f"{run}_time"}
        for id, side in product(self._ids, self._sides):
            columns[f"{side.name} {id}"] = self._values(run, side.name, id, [side])
        table = _set(self._document.createReport(), Id=f"table_{run}", Name=course.title)
        for label, data in columns.items():
            _set(table.createDataSet(), Id=f"column_{data}", Label=label, DataReference=data)

    def _plots(self, run: str, course: Course) -> None:
        first, second = self._sides
        both = self._plot(run, "both", course.title)
        apart = self._plot(run, "difference", f"{course.title}: {second.name} less {first.name}")
        for number, id in enumerate(course.plotted):
            _curve(both, run, f"{run}_{first.name}_{id}", f"solid{number}")
            _curve(both, run, f"{run}_{second.name}_{id}", f"dotted{number}")
            difference = self._values(run, "difference", id, [second, first])
            _curve(apart, run, difference, f"solid{number}")

    def _simulation(self, run: str, course: Course) -> None:
        simulation = _set(
            self._document.createUniformTimeCourse(),
            Id=run,
            InitialTime=0,
            OutputStartTime=0,
            OutputEndTime=course.duration,
            NumberOfSteps=SAMPLES,
        )
        algorithm = _set(simulation.createAlgorithm(), KisaoID=_CVODE)
        settings = {_RELATIVE: course.relative, _ABSOLUTE: course.absolute, _MOST_STEPS: _STEPS}
        for term, value in settings.items():
            _set(algorithm.createAlgorithmParameter(), KisaoID=term, Value=f"{value:g}")

    def _task(self, run: str, side: Side, start: Mapping[str, float]) -> None:
        model = _set(
            self._document.createModel(),
            Id=f"{run}_{side.name}",
            Language="urn:sedml:language:sbml",
            Source=f"{side.name}.xml",
        )
        for id, value in start.items():
            target = f"{_path(side.model, id)}/@{_attribute(side.model.quantities[id])}"
            _set(model.createChangeAttribute(), Target=target, NewValue=repr(value))
        _set(
            self._document.createTask(),
            Id=f"task_{run}_{side.name}",
            ModelReference=model.getId(),
            SimulationReference=run,
        )

    def _values(self, run: str, what: str, id: str, sides: Sequence[Side]) -> str:
        """Add the values of one side, or of the first less the second, and return their id."""
        name = f"{run}_{what}_{id}"
        generator = _set(self._document.createDataGenerator(), Id=name, Name=f"{id}, {what}")
        variables = [self._variable(generator, run, side) for side in sides]
        for variable, side in zip(variables, sides, strict=True):
            _set(variable, Target=_path(side.model, id))
        self._math(generator, " - ".join(variable.getId() for variable in variables))
        return name

    def _variable(self, generator: Any, run: str, side: Side) -> Any:
        return _set(
            generator.createVariable(),
            Id=f"{side.name}_of_{generator.getId()}",
            TaskReference=f"task_{run}_{side.name}",
        )

    def _math(self, generator: Any, formula: str) -> None:
        _set(generator, Math=self._library.parseL3Formula(formula))

    def _plot(self, run: str, what: str, title: str) -> Any:
        return _set(self._document.createPlot2D(), Id=f"plot_{run}_{what}", Name=title, Legend=True)


def _curve(plot: Any, run: str, data: str, style: str) -> None:
    curve = _set(plot.createCurve(), Id=f"curve_{data}", Type="points", Style=style)
    _set(curve, XDataReference=f"{run}_time", YDataReference=data)


def _set(element: Any, **attributes: object) -> Any:
    """The library tells of a failure only by what it returns."""
    for name, value in attributes.items():
        if getattr(element, f"set{name}")(value) != 0:
            raise RuntimeError(f"libsedml refused {value!r} as {name}")
    return element


def _path(model: Model, id: str) -> str:
    """tellurium takes any path through the list of species to mean a concentration."""
    quantity = model.quantities[id]
    is_amount = quantity.kind is Kind.SPECIES and not quantity.concentration
    if quantity.kind not in _LISTS or (is_amount and not _in_unit_volume(quantity, model)):
        return f"{_MODEL}/*/*[@id='{id}'][not(self::sbml:unitDefinition)]"
    return f"{_MODEL}/{_LISTS[quantity.kind]}[@id='{id}']"


def _in_unit_volume(species: Quantity, model: Model) -> bool:
    home = model.quantities[species.compartment]
    is_set = home.id in model.initial_assignments or home.id in model.assignment_rules
    return home.value == 1 and home.constant and not is_set


def _attribute(quantity: Quantity) -> str:
    if quantity.kind is Kind.SPECIES:
        return "initialConcentration" if quantity.value_is_concentration else "initialAmount"
    return "size" if quantity.kind is Kind.COMPARTMENT else "value"
