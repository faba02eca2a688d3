"""The web page's plots are jobs of their own, so that the page does not draw them at the end."""

import re

import pytest
from support import Lean

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("plot", "pairs"),
    [
        ("convergence_g06", {"chde/g06", "ses/g06"}),
        ("validation_sr", {"sr/g06", "sr/g08"}),
    ],
)
def test_a_plot_of_the_page_waits_only_for_its_own_runs(tmp_path, plot, pairs):
    project = Lean(tmp_path, problems=["g06", "g08"], seeds=1)
    planned = project.snakemake(f"results/gathered/plots/{plot}.png", "--dry-run")
    assert {*re.findall(r"output: results/runs/(\w+/\w+)", planned)} == pairs
