"""The steady states that users get."""

import math
from collections.abc import Mapping
from numbers import Rational as Exact
from numbers import Real
from typing import TYPE_CHECKING, Any

from sbml_wr.english import some
from sbml_wr.errors import InputError
from sbml_wr.exact.numbers import Rational, rational
from sbml_wr.loading.loaded import LoadedModel
from sbml_wr.results.summary import listed
from sbml_wr.steady_states.result import Steady, as_double
from sbml_wr.steady_states.rules.equations import Status, SteadyState
from sbml_wr.steady_states.wording import listing as shown
from sbml_wr.steady_states.wording import summary as words
from sbml_wr.steady_states.wording.numbers import state_row

from .arguments import data_frame

if TYPE_CHECKING:
    import pandas


class SteadyStates:
    """All positive steady states of a model's core, in amounts. It typesets itself in Jupyter.

    They are the values of `formulas` at all positive values of the `free` species at which the
    `equations` are zero and the `conditions` are positive.
    """

    def __init__(self, steady: Steady, loaded: LoadedModel) -> None:
        self._steady, self._loaded = steady, loaded
        self._record = shown.record(steady, loaded)

    @property
    def status(self) -> Status:
        """`formulas` if the free species can take any positive values, `implicit`, or `none`."""
        return self._steady.description.status

    @property
    def free(self) -> tuple[str, ...]:
        return self._steady.description.free

    @property
    def formulas(self) -> dict[str, str]:
        """Each may use the free species, the `parameters` and the formulas before it."""
        return dict(self._record["formulas"])

    @property
    def equations(self) -> list[str]:
        return list(self._record["equations"])

    @property
    def conditions(self) -> list[str]:
        return list(self._record["conditions"])

    @property
    def parameters(self) -> dict[str, float | None]:
        """Those that stay names, with the model's values."""
        return dict(self._record["parameters"])

    @property
    def robust(self) -> dict[str, float | None]:
        """Species with absolute concentration robustness, and their amounts where known."""
        return dict(self._steady.robust)

    @property
    def states(self) -> tuple[SteadyState, ...] | None:
        """Those that were found with the conserved totals of the start. None if none was sought."""
        if self.status == "none":
            return ()
        return self._steady.counted.states if self._steady.counted else None

    @property
    def complete(self) -> bool:
        """Whether it is proved that `states` lacks none."""
        return self.status == "none" or bool(self._steady.counted and self._steady.counted.complete)

    @property
    def boundary(self) -> tuple[SteadyState, ...]:
        """Those that were found with the same totals, and in which some species are zero."""
        return self._steady.counted.boundary if self._steady.counted else ()

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row for each of `states` and `boundary` within reach, in the model's own units."""
        states = [x for x in (*(self.states or ()), *self.boundary) if not x.out_of_reach]
        return data_frame([state_row(self._loaded, state) for state in states])

    def evaluate(
        self, values: Mapping[str, float] | None = None, /, **more: float
    ) -> dict[str, float]:
        """The steady state at these amounts of the free species.

        Values of `parameters` can be given too, and are the model's own otherwise.
        """
        if self.status != "formulas":
            raise InputError(f"There are no formulas to evaluate. {words.headline(self._steady)}")
        given = {name: _positive(name, x) for name, x in {**(values or {}), **more}.items()}
        inputs = {**dict.fromkeys(self.free), **self.parameters}
        if unknown := [name for name in given if name not in inputs]:
            takes = some(inputs, most=12) or "nothing"
            raise InputError(f"{some(unknown)} cannot be chosen. The formulas take {takes}.")
        if missing := [name for name, x in inputs.items() if x is None and name not in given]:
            raise InputError(f"Give a value for {some(missing, most=12)}.")
        known = self._steady.values(given)
        species = self._steady.read.odes.species
        if not self._steady.meets_conditions(known):
            conditions = some((f"{text} > 0" for text in self.conditions), " and ")
            raise InputError(f"A positive steady state needs {conditions}.")
        amounts = {s: x for s in species if (x := as_double(known.get(s)))}
        if lacking := [s for s in species if s not in amounts]:
            raise InputError(f"At these values, {some(lacking)} is beyond the range of numbers.")
        return amounts

    def sympy(self) -> dict[str, Any]:
        """Each species as an exact SymPy expression in the free species and the `parameters`."""
        from sbml_wr.steady_states.wording.symbolic import expressions

        return expressions(self._steady)[0]

    def sympy_constraints(self) -> list[Any]:
        """The `equations` and `conditions`, as SymPy's relations."""
        from sbml_wr.steady_states.wording.symbolic import expressions

        return expressions(self._steady)[1]

    def __str__(self) -> str:
        steady, loaded = self._steady, self._loaded
        lines = listed([shown.numbers(steady, loaded), *shown.sections(steady)])
        return "\n".join([*words.sentences(steady, loaded.units), *lines])

    def __repr__(self) -> str:
        return f"<SteadyStates: {words.headline(self._steady)}>"

    def _repr_html_(self) -> str:
        return shown.notebook_html(self._steady, self._loaded)


def _positive(name: str, value: object) -> Rational:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a positive number, not {value!r}.")
    if isinstance(value, Exact):
        return Rational(int(value.numerator), int(value.denominator))
    return rational(float(value))
