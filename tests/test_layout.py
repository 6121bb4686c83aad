import subprocess
import sys
from collections import Counter
from pathlib import Path

from canon_fst.io.checkout import CHECKOUT

PACKAGE = CHECKOUT / "canon_fst"


def test_a_folder_imports_only_from_the_layers_below_it():
    command = [Path(sys.executable).with_name("lint-imports"), "--no-cache"]
    done = subprocess.run(command, cwd=CHECKOUT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_folders_stay_small():
    sizes = Counter(path.parent for path in PACKAGE.rglob("[!_]*.py"))
    assert sizes[PACKAGE] <= 4
    assert {folder: size for folder, size in sizes.items() if size > 15} == {}
