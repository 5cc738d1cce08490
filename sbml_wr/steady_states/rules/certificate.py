"""The steady states of a certificate, as JSON. A formula is a name, a number or [operator, ...]."""

import re
from typing import Any, NamedTuple

from sbml_wr import limits
from sbml_wr.exact.formula import Apply, Formula
from sbml_wr.exact.numbers import Rational
from sbml_wr.results.certificate import Json, read_vector, write_vector

from .equations import Combine, Derivation, Description, EliminationStep, Isolate, Solve

_NUMBER = re.compile(r"-?[0-9]+(/[0-9]*[1-9][0-9]*)?")


class SteadyClaim(NamedTuple):
    keeps_parameters: bool
    description: Description
    derivation: Derivation


def write_claim(claim: SteadyClaim) -> Json:
    found, (sums, steps) = claim.description, claim.derivation
    return {
        "keep_parameters": claim.keeps_parameters,
        "status": found.status,
        "free": list(found.free),
        "formulas": [[name, _write(formula)] for name, formula in found.formulas.items()],
        "equations": [*map(_write, found.equations)],
        "conditions": [*map(_write, found.conditions)],
        "sums": [write_vector(weights.items()) for weights in sums],
        "steps": [*map(_write_step, steps)],
    }


def read_claim(data: Any) -> SteadyClaim:
    """A malformed claim raises ValueError."""
    try:
        if data["status"] not in ("formulas", "implicit", "none"):
            raise ValueError(f"the status {data['status']!r} is unknown")
        formulas = {_name(name): _read(formula) for name, formula in data["formulas"]}
        if len(formulas) < len(data["formulas"]):
            raise ValueError("a name has two formulas")
        found = Description(
            data["status"],
            tuple(map(_name, data["free"])),
            formulas,
            tuple(map(_read, data["equations"])),
            tuple(map(_read, data["conditions"])),
        )
        sums = tuple(map(read_vector, data["sums"]))
        steps = tuple(map(_read_step, data["steps"]))
        return SteadyClaim(data["keep_parameters"] is True, found, Derivation(sums, steps))
    except (KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"a part is missing or of the wrong type ({error})") from None


def _write(formula: Formula) -> object:
    return [formula.op, *map(_write, formula.args)] if isinstance(formula, Apply) else str(formula)


def _read(data: Any, depth: int = 0) -> Formula:
    if depth > limits.FORMULA_DEPTH:
        raise ValueError("a formula is nested too deeply")
    if isinstance(data, list) and data:
        return Apply(_name(data[0]), tuple(_read(a, depth + 1) for a in data[1:]))
    return Rational(data) if _NUMBER.fullmatch(data) else data


def _name(data: object) -> str:
    if not isinstance(data, str):
        raise ValueError(f"{str(data)[:30]!r} is not a name")
    return data


def _write_step(step: EliminationStep) -> Json:
    match step:
        case Solve(i, species):
            return {"rule": "solve", "equation": i, "species": species}
        case Combine(i, multiples):
            weights = {str(j): str(n) for j, n in multiples.items()}
            return {"rule": "combine", "equation": i, "multiples": weights}
        case Isolate(i):
            return {"rule": "isolate", "equation": i}


def _read_step(data: Json) -> EliminationStep:
    if not isinstance(i := data["equation"], int):
        raise ValueError("an equation is not given by its number")
    match data["rule"]:
        case "solve":
            return Solve(i, _name(data["species"]))
        case "combine":
            return Combine(i, {int(j): n for j, n in read_vector(data["multiples"]).items()})
        case "isolate":
            return Isolate(i)
    raise ValueError(f"the rule {data['rule']!r} is unknown")
