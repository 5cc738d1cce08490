"""HiGHS, through scipy."""

import math

from .program import Outcome, Program, Solution

_OUTCOMES = {0: Outcome.OPTIMAL, 2: Outcome.INFEASIBLE}


def solve(program: Program, seconds: float) -> Solution:
    import numpy as np
    from scipy import optimize, sparse

    matrix = sparse.csr_array(
        (
            np.array([a for row in program.rows for a in row.values()], dtype=float),
            np.array([j for row in program.rows for j in row], dtype=np.int32),
            np.cumsum([0, *map(len, program.rows)], dtype=np.int32),
        ),
        shape=(len(program.rows), len(program.cost)),
    )
    options = {"time_limit": seconds} if math.isfinite(seconds) else {}
    if not any(program.integer) and program.row_lower == program.row_upper:
        bounds = np.column_stack([program.lower, program.upper])
        options["maxiter"] = program.pivot_limit()
        found = optimize.linprog(
            program.cost, A_eq=matrix, b_eq=program.row_lower, bounds=bounds, options=options
        )
        duals = found.eqlin.marginals.tolist() if found.status == 0 else None
    else:
        found = optimize.milp(
            program.cost,
            constraints=optimize.LinearConstraint(matrix, program.row_lower, program.row_upper),
            integrality=program.integer,
            bounds=optimize.Bounds(program.lower, program.upper),
            options={**options, "mip_rel_gap": 0},
        )
        duals = None
    bound = found.get("mip_dual_bound")
    return Solution(
        _OUTCOMES.get(found.status, Outcome.STOPPED),
        None if found.x is None else found.x.tolist(),
        duals,
        -math.inf if bound is None else bound,
    )
