"""The time and memory of building the model, in a copy of the checkout: python -m benchmarks.building"""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.speed import measured
from benchmarks.tables import Row, print_table
from canon_fst.io.checkout import CHECKOUT


def builds(copy: Path) -> Iterator[Row]:
    for folder in ("canon_fst", "grammars", "lexicon", "lm", "weights"):
        shutil.copytree(CHECKOUT / folder, copy / folder, ignore=shutil.ignore_patterns("default_model"))
    (copy / ".build").mkdir()
    shutil.copy(CHECKOUT / ".build" / "compiled.json", copy / ".build")
    script = shutil.copy(CHECKOUT / "build.py", copy)
    yield "Build", "Seconds", "Largest process, MB"
    yield "Everything", *map(round, measured(sys.executable, script))
    with (copy / "grammars" / "rewrite.tsv").open("a", encoding="utf-8") as rules:
        rules.write("qq\tk\t_\t5\n")
    yield "After a new rewrite rule", *map(round, measured(sys.executable, script))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_table(builds(Path(scratch)))
