"""Errors for the keywords that `minimize` lacks, with advice for those that scipy has."""

from collections.abc import Iterable

from feasopt.algorithms.base import Algorithm
from feasopt.input_errors import InputError, known

_OURS = (
    *("algorithm", "seed", "max_evaluations", "tolerance", "bounds", "constraints"),
    *("inequalities", "equalities", "args", "integrality", "x0", "callback", "progress"),
)
# Keywords of scipy's optimisers, and what to do without them.
_ADVICE = {
    "maxiter maxfun maxfev niter iters": "use max_evaluations, the budget in evaluations",
    "tol atol ftol xtol gtol xatol fatol": (
        "end a run with max_evaluations or a callback; tolerance is how far from zero an equality "
        "may be"
    ),
    "method strategy": "use algorithm, with a name from `feasopt list`",
    "polish minimizer_kwargs": "use algorithm: 'chde_sqp' has a local solver, the others have none",
    "rng random_state": "use seed, which also takes None or a Generator",
    "disp": "use progress=True",
    "init": "give one starting point as x0",
    "options": "give max_evaluations and the algorithm's parameters as keywords",
    "workers vectorized": "points are evaluated one at a time; for speed, use numba.njit",
    "jac hess hessp": "no algorithm asks for derivatives",
}
# Those whose counterparts are parameters, which differ between algorithms.
_PARAMETERS = {
    "popsize": ("population", "base_population", "population_per_variable", "parents", "children"),
    "mutation": ("f_min", "f_max"),
    "recombination": ("cr_min", "cr_max"),
    "updating": ("immediate_replacement",),
}


def _advice(keyword: str, algorithm: str, declared: list[str]) -> str | None:
    """Return what to use in place of scipy's `keyword`, or None if scipy has no such keyword."""
    if keyword not in _PARAMETERS:
        return next((text for words, text in _ADVICE.items() if keyword in words.split()), None)
    if ours := [name for name in _PARAMETERS[keyword] if name in declared]:
        return f"with {algorithm}, use {' and '.join(ours)}"
    return f"{algorithm} has no counterpart, but algorithm='chde' has {_PARAMETERS[keyword][0]}"


def refuse_unknown(keywords: Iterable[str], algorithm: Algorithm) -> None:
    """Raise an error for the first keyword that is not a parameter of the algorithm."""
    declared = [name for name, _ in algorithm.defaults]
    for keyword in keywords:
        if keyword.lower() in map(str.lower, declared):
            continue
        if advice := _advice(keyword, algorithm.name, declared):
            raise InputError(f"scipy's {keyword} is not supported: {advice}")
        known(keyword, [*declared, *_OURS], f"parameter of {algorithm.name}")
