"""After `make`: fail if a table or finding differs from the committed one, in exact mode.

On a platform whose maths library rounds otherwise, the runs and so the tables differ a little.
"""

import subprocess
import sys
from pathlib import Path

from feasopt.analysis.runs import samples

GENERATED = ["tables", "README.md", "paper/metadata.yaml", "reference"]

baseline = samples.read(Path("config/baseline.csv"), "restore it from git")
if {sample.maths for sample in baseline.values()} != {samples.maths_probe()}:
    print("This platform does not repeat the runs to the bit, so the tables are not compared.")
    sys.exit(0)
status = ["git", "status", "--porcelain", "--untracked-files=all", "--", *GENERATED]
if changed := subprocess.check_output(status, text=True):
    subprocess.run(["git", "--no-pager", "diff", "--unified=0", "HEAD", "--", *GENERATED])
    sys.exit(f"These are not what the runs give:\n{changed}")
print("Every committed table is what the runs give.")
