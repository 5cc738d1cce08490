"""Linear arithmetic with disjunctions, which z3 decides exactly."""

from functools import lru_cache


@lru_cache(maxsize=32)
def is_satisfiable(problem: str, work: int) -> bool | None:
    """Decide a problem in SMT-LIB, or return None once z3 has counted this much work."""
    import z3

    # A context of its own makes the count independent of what was solved before.
    solver = z3.SimpleSolver(ctx=z3.Context())
    solver.set(rlimit=work)
    solver.from_string(problem)
    return {"sat": True, "unsat": False}.get(str(solver.check()))
