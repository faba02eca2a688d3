"""Can anyone's table of results exist, and could these runs have given it? See `docs/check.md`."""

from feasopt.check.checking import check_table
from feasopt.check.outcome import Outcome

__all__ = ["Outcome", "check_table"]
