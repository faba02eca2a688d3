"""The optional progress bar of a run."""

from typing import Any

from feasopt.core.result import Result
from feasopt.optimize.arguments import Callback


class ProgressBar:
    """A callback that moves a bar, and then calls the user's own."""

    def __init__(self, budget: int, callback: Callback | None) -> None:
        from tqdm.auto import tqdm  # slow to import, and seldom needed

        self._bar, self._callback = tqdm(total=budget, unit=" evaluations"), callback

    def __call__(self, best: Result) -> Any:
        state = f"best {best.fun:.6g}" if best.feasible else f"violation {best.violation:.3g}"
        self._bar.set_postfix_str(state, refresh=False)
        self._bar.update(best.nfev - self._bar.n)
        return self._callback is not None and self._callback(best)

    def close(self) -> None:
        self._bar.close()
