"""After `make`: fail if a table, a figure or the article differs from the committed one.

Figures and the article are compared by what they show, since their bytes depend on the versions
of TeX and of the compressors. On a platform whose maths library rounds otherwise, the runs differ
a little, so nothing is compared.
"""

import io
import re
import subprocess
import sys
import unicodedata
from collections import Counter
from pathlib import Path

from PIL import Image

from feasopt.analysis.runs import samples
from feasopt.report.checksums import ARTICLE

GENERATED = ["tables", "figures", "README.md", "paper/metadata.yaml", ARTICLE, "reference"]


def git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", *arguments])


def pixels(content: bytes, suffix: str) -> tuple[tuple[int, int], bytes]:
    """The size and the pixels of a PNG, or of a PDF of one page."""
    if suffix == ".pdf":
        content = subprocess.check_output(["pdftoppm", "-singlefile", "-"], input=content)
    image = Image.open(io.BytesIO(content)).convert("RGBA")
    return image.size, image.tobytes()


def words(pdf: bytes) -> Counter[str]:
    """How often each word, number and sign stands in a PDF.

    Another TeX may break lines and place tables otherwise, so the order does not count, and nor do
    hyphens and the numbers of the pages.
    """
    command = ["pdftotext", "-raw", "-enc", "UTF-8", "-", "-"]
    text = unicodedata.normalize("NFKC", subprocess.check_output(command, input=pdf).decode())
    text = re.sub(r"^\d+\s*\f", "", text, flags=re.MULTILINE)
    text = re.sub(r"(?<=[A-Za-z])-\s*(?=[A-Za-z])", "", text)
    return Counter(re.findall(r"\w+(?:[.,]\d+)*|\S", text))


def difference(file: Path) -> str:
    """How a modified file differs from the committed one, or nothing if both show the same."""
    old, new = git("show", f"HEAD:{file}"), file.read_bytes()
    if file == Path(ARTICLE):
        before, now = words(old), words(new)
        lost, gained = " ".join(before - now), " ".join(now - before)
        return "" if before == now else f"its text has lost `{lost}` and gained `{gained}`"
    if file.suffix in (".pdf", ".png"):
        return "" if pixels(old, file.suffix) == pixels(new, file.suffix) else "another picture"
    return "\n" + git("diff", "--unified=0", "HEAD", "--", str(file)).decode()


def main() -> None:
    baseline = samples.read(Path("config/baseline.csv"), "restore it from git")
    if {sample.maths for sample in baseline.values()} != {samples.maths_probe()}:
        print("This platform does not repeat the runs to the bit, so nothing is compared.")
        return
    status = git("status", "--porcelain", "--untracked-files=all", "--", *GENERATED).decode()
    faults = []
    for line in status.splitlines():
        state, file = line[:2].strip(), Path(line[3:])
        if how := difference(file) if state == "M" else "added or removed":
            faults.append(f"{file}: {how}")
    if faults:
        sys.exit("\n".join(["These are not what the runs give:", *faults]))
    print("Every committed table and figure, and the article's text, is what the runs give.")


if __name__ == "__main__":
    main()
