"""What `minimize` takes as an algorithm, by name: each built-in one, and a user's own."""

import runpy

from support import ROOT

from feasopt.algorithms import NAMES

ALGORITHMS = {name: name for name in NAMES}
ALGORITHMS["custom"] = runpy.run_path(str(ROOT / "examples/hill_climber.py"))["search"]
