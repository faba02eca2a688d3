"""The value of each constraint at a run's best point, which its record does not hold."""

from feasopt.experiment.catalogue import ProblemEntry
from feasopt.experiment.records import RunRecord
from feasopt.experiment.user_code import files, in_worker


def at_best_point(entry: ProblemEntry, record: RunRecord) -> dict[str, float]:
    """Compute the inequalities g1, g2, … and the equalities h1, h2, … at the record's point."""
    if not record.evaluations or not any(entry.problem.functions[1:]):
        return {}
    if entry.file:
        job = f"the constraints of {record.problem} at the best point of {record.algorithm}"
        values = files.run(job, in_worker.constraints_at, entry.file, record.x, record.seed)
    else:
        values = [each.tolist() for each in entry.problem.evaluate(record.x)[1:]]
    return {
        f"{letter}{k}": value
        for letter, own in zip("gh", values, strict=True)
        for k, value in enumerate(own, 1)
    }
