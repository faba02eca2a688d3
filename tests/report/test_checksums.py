"""`outputs.sha256`, in which each job enters the files that it has written."""

from concurrent.futures import ProcessPoolExecutor
from hashlib import sha256
from multiprocessing import get_context
from pathlib import Path

import pytest

from feasopt.file_io import write_text
from feasopt.report import checksums

HERE = Path()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(*names):
    for name in names:
        write_text(name, "a\n")
    return names


def test_only_tables_figures_and_the_article_are_entered_and_in_order():
    checksums.record(HERE, written("compare/tests.md", "results/a.csv", "tables/deep/a.md"))
    assert not Path(checksums.LIST).exists()
    names = written("tables/a b.md", "paper/paper.pdf", "figures/field/a.png")
    for name in names:
        checksums.record(HERE, [name])
    digest = sha256(b"a\n").hexdigest()
    assert Path(checksums.LIST).read_text() == "".join(f"{digest}  {n}\n" for n in sorted(names))


def test_line_endings_count_only_in_a_figure():
    checksums.record(HERE, names := written("tables/a.md", "figures/a.pdf"))
    for file in map(Path, (*names, checksums.LIST)):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    recorded = checksums.recorded(HERE)
    assert len(recorded) == 2
    (said,) = checksums.mismatches(HERE, recorded)
    assert said.startswith("figures/a.pdf is not as the workflow left it")


@pytest.mark.slow
def test_jobs_in_several_processes_lose_no_line():
    jobs = [written(f"tables/{number}.md") for number in range(300)]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        list(pool.map(checksums.record, [HERE] * len(jobs), jobs))
    assert len(checksums.recorded(HERE)) == len(jobs)
