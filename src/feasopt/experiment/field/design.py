"""Which solver runs on which problems, and for how long. The rules import this: it loads little."""

from dataclasses import dataclass
from importlib.util import find_spec

from feasopt.experiment.config import Config
from feasopt.input_errors import InputError

OURS = "chde_sqp"
LABELS = {
    "chde_sqp": "CHDE-SQP",
    "chde_plus": "CHDE+",
    "slsqp": "SLSQP",
    "cobyla": "COBYLA",
    "scipy_de": "scipy's DE",
    "cma": "CMA-ES",
}
GROUPS = ("g01-g13", "g14-g24", "coco-2", "coco-5", "coco-10", "coco-20")
CEC_BUDGET, COCO_BUDGET = 348_000, 5_000  # the second is per variable

# `chde_sqp` was designed on COCO's instance 1 and on seeds below 100.
INSTANCE, SEED_OFFSET = 11, 12_000

# COCO has nine objectives with six numbers of constraints each. The third that slow solvers get
# has each objective twice and each number of constraints three times.
ALL = tuple(range(1, 55))
THIRD = tuple(k for k in ALL if ((k - 1) // 6 + k) % 3 == 0)

# (budget, seeds) on g01–g13 and on g14–g24
_CEC_EFFORT = {
    "chde_sqp": [(CEC_BUDGET, 10), (CEC_BUDGET, 2)],
    "chde_plus": [(CEC_BUDGET, 5), (CEC_BUDGET, 2)],
    "slsqp": [(20_000, 5), (20_000, 2)],
    "cobyla": [(500, 1), (500, 1)],
    "scipy_de": [(10_000, 1), (10_000, 1)],
    "cma": [(10_000, 1), (10_000, 1)],
}
# (budget per variable, problems) at 2, 5, 10 and 20 variables
_COCO_EFFORT = {
    "chde_sqp": [(COCO_BUDGET, ALL)] * 4,
    "chde_plus": [(COCO_BUDGET, ALL)] * 3 + [(1_000, THIRD)],
    "slsqp": [(COCO_BUDGET, ALL)] * 4,
    "cobyla": [(200, THIRD), (100, THIRD), (50, THIRD), (20, THIRD)],
    "scipy_de": [(COCO_BUDGET, ALL), (2_000, THIRD), (500, THIRD), (200, THIRD)],
    "cma": [(COCO_BUDGET, ALL), (2_000, THIRD), (1_000, THIRD), (500, THIRD)],
}
_LEAST_BUDGET = 10
_PACKAGES = {"cma": "cma", "cocoex": "coco-experiment", "pygmo": "pygmo"}


@dataclass(frozen=True)
class BenchmarkJob:
    """The runs of one solver on one group of problems, which `numbers` picks from their suite."""

    solver: str
    group: str
    numbers: tuple[int, ...]
    seeds: tuple[int, ...]
    budget: int

    @property
    def variables(self) -> int | None:
        """The number of variables if the group is one of COCO's, and otherwise None."""
        return int(self.group.removeprefix("coco-")) if self.group.startswith("coco-") else None


def benchmark_job(config: Config, solver: str, group: str) -> BenchmarkJob:
    """Return the job of this solver and group, or refuse if the other solvers are not installed.

    The rules call this lazily, so that other targets do not need cma or pygmo. A config's
    `max_evaluations` below 348,000 shrinks every budget in that proportion.
    """
    require_peers()
    place, seeds = GROUPS.index(group), 1
    if group.startswith("coco-"):
        per_variable, numbers = _COCO_EFFORT[solver][place - 2]
        budget = per_variable * int(group.removeprefix("coco-"))
    else:
        budget, seeds = _CEC_EFFORT[solver][place]
        numbers = ALL[:13] if group == "g01-g13" else ALL[13:24]
    share = min((config.max_evaluations or CEC_BUDGET) / CEC_BUDGET, 1)
    first = config.base_seed + SEED_OFFSET
    budget = max(round(share * budget), _LEAST_BUDGET)
    return BenchmarkJob(solver, group, numbers, tuple(range(first, first + seeds)), budget)


def require_peers() -> None:
    """Refuse to go on unless the packages of the other solvers and their problems are installed."""
    if missing := [name for module, name in _PACKAGES.items() if find_spec(module) is None]:
        raise InputError(
            f"the field benchmark needs {', '.join(missing)}: run `make field`, or "
            f"`pip install {' '.join(missing)}`"
        )
