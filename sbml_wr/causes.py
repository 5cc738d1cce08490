"""Why a request ended as it did. Programs rely on these values; docs/causes.md explains each."""

from enum import StrEnum


class Cause(StrEnum):
    # none
    NOT_KINETIC = "not-kinetic"
    MONOTONE_SUM = "monotone-sum"
    NO_CYCLE = "no-cycle"
    NO_BALANCED_FLUXES = "no-balanced-fluxes"
    NO_BALANCED_STATE = "no-balanced-state"
    OTHER_VALUES = "other-values"
    ONE_STEADY_STATE = "one-steady-state"
    # unsupported
    NON_RATIONAL = "non-rational"
    NON_POLYNOMIAL = "non-polynomial"
    VARYING_RATES = "varying-rates"
    NOT_ODES = "not-odes"
    NO_VALUES = "no-values"
    NO_DYNAMICS = "no-dynamics"
    # undecided
    TIME_LIMIT = "time-limit"
    SIZE_LIMIT = "size-limit"
    TIMEOUT = "timeout"
    SOLVER_FAILURE = "solver-failure"
    TERM_BY_TERM = "term-by-term"
    SIGN_UNPROVED = "sign-unproved"
    NO_STEADY_STATE = "no-steady-state"
    ROUNDING = "rounding"
    THRESHOLDS = "thresholds"
    NO_WITNESS = "no-witness"
    # unverified
    ODES_DIFFER = "odes-differ"
    SIMULATION = "simulation"
    # error
    BAD_INPUT = "bad-input"
    FAULT = "fault"
