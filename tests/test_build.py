import re
import shutil
import subprocess
import sys

import pytest

from canon_fst.io.checkout import CHECKOUT


@pytest.fixture
def checkout(tmp_path):
    for folder in ("canon_fst", "grammars", "lexicon", "lm", "weights"):
        shutil.copytree(CHECKOUT / folder, tmp_path / folder)
    shutil.copy(CHECKOUT / "build.py", tmp_path)
    (tmp_path / ".build").mkdir()
    for record in ("stamps.json", "compiled.json"):
        shutil.copy(CHECKOUT / ".build" / record, tmp_path / ".build")
    return tmp_path


def build(checkout, *arguments):
    command = [sys.executable, "build.py", *arguments]
    return subprocess.run(command, cwd=checkout, capture_output=True, encoding="utf-8")


def add_rule(checkout, line):
    table = checkout / "grammars" / "rewrite.tsv"
    table.write_text(table.read_text("utf-8") + line + "\n", "utf-8")
    return len(table.read_text("utf-8").splitlines())


def test_a_new_rule_rebuilds_only_the_editors_and_shows_what_changed(checkout):
    (checkout / "words.txt").write_text("wuqqerbar\nThür\n", "utf-8")
    add_rule(checkout, "qq\tnd\t_\t0.5")
    done = build(checkout, "--diff", "words.txt")
    assert sorted(re.findall("built (.*) in", done.stderr)) == ["archaisms", "common words", "editors"]
    assert done.stderr.endswith("1 of 2 words changed\n")
    assert done.stdout == "wuqqerbar\twuqqerbar\twunderbar\tearly middle late\n"
    assert build(checkout).stderr == "the model is up to date\n"


def test_a_bad_rule_stops_the_build_and_keeps_the_model_to_compare_with(checkout):
    number = add_rule(checkout, "qq\tnd\t_\tcheap")
    done = build(checkout)
    assert done.returncode == 1
    assert done.stderr.endswith(f"rewrite.tsv:{number}: the cost 'cheap' is not a number\n")
    assert "Traceback" not in done.stderr
    assert (checkout / ".build" / "previous" / "manifest.json").exists()


@pytest.mark.parametrize(
    ("edited", "message"),
    [
        ("canon_fst/text/tokenizer.py", "tokenizer.py: has changed since it was compiled; run `make model`"),
        ("canon_fst/fst/structs.pxd", "structs.pxd: has changed since it was compiled; run `make model`"),
        ("lexicon/new.py", "lexicon/new.py has changed since it was built; run `python build.py`"),
    ],
)
def test_a_checkout_refuses_to_run_what_is_older_than_its_sources(checkout, edited, message):
    with (checkout / edited).open("a") as stream:
        stream.write("# More.\n")
    command = [sys.executable, "-m", "canon_fst", "explain", "Thür"]
    done = subprocess.run(command, cwd=checkout, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr
