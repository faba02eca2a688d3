"""One run as compiled code sees it: it calls the problem, counts, and remembers the best point.

The state is one numpy record, so helpers pass it as a bare pointer. The problem's functions are
C function pointers in that record, so each algorithm compiles once for all problems.
"""

import math
from typing import Any, Protocol

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from feasopt.compiling.jit import Array, Floats, helper, inline
from feasopt.core.bounds import MAX_VARIABLES
from feasopt.core.rules import better, total_violation
from feasopt.engine.rng import STATE, Rng

MAX_CONSTRAINTS = 10_000  # of each kind
OBJECTIVE, INEQUALITIES, EQUALITIES = range(3)
NOT_YET_KNOWN, RAISED = -1, -2  # in place of a count of values
NEVER = 2**62  # in place of a number of evaluations

# The traces sample the best point ten times a decade, and at the budget of the comparison.
COMMON_BUDGET = 348_000
CHECKPOINTS = np.unique([COMMON_BUDGET, *np.rint(10 ** (np.arange(102) / 10)).astype(np.int64)])
# The evaluation at which the error first drops to each of these is recorded exactly.
TARGET_ERRORS = np.array([float(f"1e{k}") for k in range(2, -9, -1)])

RUN = np.dtype(
    [
        ("rng", STATE),
        ("functions", "u8", 3),
        ("counts", "i8", 3),
        ("budget", "i8"),
        ("evaluations", "i8"),
        ("constraint_calls", "i8"),
        ("stopped", "i8"),
        ("report", "u8"),
        ("next_report", "i8"),
        ("violation_always_guides", "i8"),
        ("x0_pending", "i8"),
        ("best_at", "i8"),
        ("failed_function", "i8"),
        ("failed_count", "i8"),
        ("best_known", "f8"),
        ("best_f", "f8"),
        ("best_violation", "f8"),
        ("checkpoints_passed", "i8"),
        ("targets_hit", "i8"),
        ("trace", "f8", CHECKPOINTS.size),
        ("violation_trace", "f8", CHECKPOINTS.size),
        ("hits", "i8", TARGET_ERRORS.size),
        ("f", "f8", 8),
        ("g", "f8", MAX_CONSTRAINTS),
        ("h", "f8", MAX_CONSTRAINTS),
        ("tolerances", "f8", MAX_CONSTRAINTS),
        ("best_g", "f8", MAX_CONSTRAINTS),
        ("best_h", "f8", MAX_CONSTRAINTS),
        ("best_x", "f8", MAX_VARIABLES),
        ("x0", "f8", MAX_VARIABLES),
        ("failed_x", "f8", MAX_VARIABLES),
    ]
)


class Run(Protocol):
    """A record of dtype `RUN`. Algorithms use `rng`, `tolerances`, `budget` and `evaluations`."""

    rng: Rng
    functions: Array
    counts: Array
    budget: int
    evaluations: int
    constraint_calls: int
    stopped: int
    report: int  # a pointer through which Python calls the user's callback
    next_report: int
    violation_always_guides: int
    x0_pending: int
    best_at: int  # the evaluation at which the best point was recorded; 0 while there is none
    failed_function: int
    failed_count: int
    best_known: float
    best_f: float
    best_violation: float
    checkpoints_passed: int
    targets_hit: int
    trace: Floats
    violation_trace: Floats
    hits: Array
    f: Floats
    g: Floats
    h: Floats
    tolerances: Floats  # one per equality
    best_g: Floats  # zeros if the best point meets its constraints
    best_h: Floats
    best_x: Floats
    x0: Floats
    failed_x: Floats


@intrinsic  # type: ignore[untyped-decorator]
def call_pointer(typing_context: Any, address: Any, x: Any, out: Any) -> Any:
    """Call `int64 function(double *x, double *out)` at `address`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointers = [
            context.make_array(kind)(context, builder, array).data
            for kind, array in zip(signature.args[1:], arguments[1:], strict=True)
        ]
        function = ir.FunctionType(ir.IntType(64), [pointer.type for pointer in pointers])
        return builder.call(builder.inttoptr(arguments[0], function.as_pointer()), pointers)

    if x.layout == out.layout == "C":
        return types.int64(address, x, out), generate
    return None


@inline
def copy(source: Array, destination: Array) -> None:
    """`destination[:] = source`, without the checks that make that slow."""
    for k in range(source.size):
        destination[k] = source[k]


@helper
def _learn_count_or_stop(run: Run, which: int, count: int, x: Floats) -> None:
    """Note how many values a function gave at its first call. Any later change stops the run."""
    if run.counts[which] == NOT_YET_KNOWN and 0 <= count <= MAX_CONSTRAINTS:
        run.counts[which] = count
    else:
        run.stopped, run.failed_function, run.failed_count = True, which, count
        copy(x, run.failed_x)


@inline
def _call(run: Run, which: int, x: Floats, out: Floats) -> None:
    """Call one of the problem's functions, if it has that one, and check its number of values."""
    if run.functions[which] != 0 and not run.stopped:
        count = call_pointer(run.functions[which], x, out)
        if count != run.counts[which]:
            _learn_count_or_stop(run, which, count, x)


@inline
def running(run: Run) -> bool:
    """Whether another evaluation is allowed. The user's callback is called first, if it is due."""
    if run.evaluations >= run.next_report:
        call_pointer(run.report, run.f, run.f)
    return run.evaluations < run.budget and not run.stopped


@inline
def inequality_count(run: Run) -> int:
    """Return the number of inequalities, which is 0 until the first point has been evaluated."""
    return max(run.counts[INEQUALITIES], 0)


@inline
def equality_count(run: Run) -> int:
    """Return the number of equalities, which is 0 until the first point has been evaluated."""
    return max(run.counts[EQUALITIES], 0)


@inline
def call_constraints(run: Run, x: Floats, g: Floats, h: Floats) -> None:
    """Put the constraints at `x` into `g` and `h`. This alone is not an evaluation.

    A faulty problem may write up to `MAX_CONSTRAINTS` values to each before it is stopped.
    """
    run.constraint_calls += 1
    _call(run, INEQUALITIES, x, g)
    _call(run, EQUALITIES, x, h)


@inline
def violation_at(run: Run, x: Floats) -> float:
    """Return the violation at `x`, and leave the constraints' values in `run.g` and `run.h`."""
    call_constraints(run, x, run.g, run.h)
    return total_violation(
        run.g[: inequality_count(run)], run.h[: equality_count(run)], run.tolerances
    )


@helper
def _record_best(run: Run, x: Floats, f: float, violation: float, constraints_met: bool) -> None:
    """Make `x` the best point, and bring the traces and the targets that were hit up to date."""
    if run.stopped:  # a function failed or was not called, so these values are not those of x
        return
    while CHECKPOINTS[run.checkpoints_passed] < run.evaluations:
        run.trace[run.checkpoints_passed] = run.best_f if run.best_violation == 0 else math.inf
        run.violation_trace[run.checkpoints_passed] = run.best_violation
        run.checkpoints_passed += 1
    run.best_f, run.best_violation, run.best_at = f, violation, run.evaluations
    copy(x, run.best_x)
    for k in range(max(inequality_count(run), equality_count(run))):
        run.best_g[k], run.best_h[k] = 0.0 if constraints_met else run.g[k], run.h[k]
    while violation == 0 and run.targets_hit < TARGET_ERRORS.size:
        if not f - run.best_known <= TARGET_ERRORS[run.targets_hit]:
            break
        run.hits[run.targets_hit] = run.evaluations
        run.targets_hit += 1


@inline
def _finish(run: Run, x: Floats, violation: float) -> tuple[float, float]:
    """Finish the evaluation of the point whose constraints are in `run.g` and `run.h`."""
    run.evaluations += 1
    _call(run, OBJECTIVE, x, run.f)
    f = run.f[0]
    defined, constraints_met = math.isfinite(f), violation == 0
    if not defined and (constraints_met or not run.violation_always_guides):
        violation = math.inf
    if better(f, violation, run.best_f, run.best_violation) or run.evaluations == 1:
        _record_best(run, x, f, violation, constraints_met)
    return (f if defined and violation < math.inf else math.inf), violation


@inline
def evaluate_objective(run: Run, x: Floats, violation: float) -> tuple[float, float]:
    """Finish the evaluation of a point whose violation is known by other means.

    If it is the best so far and there are equalities, the constraints are called for its `maxcv`.
    """
    outcome = _finish(run, x, violation)
    if run.best_at == run.evaluations and equality_count(run) > 0:
        call_constraints(run, x, run.g, run.best_h)
    return outcome


@inline
def admit(run: Run, x: Floats, f: float, h: Floats) -> None:
    """Count a point that has been evaluated as feasible, with the residuals `h`."""
    if better(f, 0.0, run.best_f, run.best_violation):
        copy(h, run.h)
        _record_best(run, x, f, 0.0, True)


@inline
def evaluate_challenger(run: Run, x: Floats, rival_violation: float) -> tuple[float, float]:
    """Evaluate a point that matters only if it beats a rival under the rules.

    With more violation than the rival it loses whatever its objective, so that call is skipped.
    The evaluation counts all the same.
    """
    violation = violation_at(run, x)
    if violation > rival_violation:
        run.evaluations += 1
        return math.inf, violation
    return _finish(run, x, violation)


@helper
def evaluate(run: Run, x: Floats) -> tuple[float, float]:
    """Return the objective and the violation at `x`. What is undefined comes back infinite."""
    return _finish(run, x, violation_at(run, x))
