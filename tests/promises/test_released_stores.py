"""The second promise: what a release stored still opens and answers.

The archive is as release 0.1.0 wrote it, and is never made again; see make_stores_0_1_0.py. Its model folder
is whole, but has a lexicon and language models of only a few words. One of full size is tried by hand.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pytest

from canon_fst import Cascade
from canon_fst.cli import main
from canon_fst.search import Index


@pytest.fixture(autouse=True)
def stores(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("releases") / "0.1.0.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)


def test_a_trained_model_answers_as_before(cli):
    before = {path: path.read_bytes() for path in Path("model").iterdir() if path.suffix != ".arrays"}
    assert cli("normalize", "disguised.txt", "--model", "model") == Path("model.expected").read_text("utf-8")
    assert "x → ch" in cli("explain", "Tasxe", "--model", "model")
    assert all(path.read_bytes() == content for path, content in before.items())


def test_a_trained_model_can_still_be_edited_and_compiled(cli):
    with Path("model/rules-trained.tsv").open("a") as rules:
        rules.write("qq\tnd\t_\t0.5\n")
    cli("compile", "model")
    assert cli("normalize", "--model", "model", stdin="der Huqq") == "der Hund"


def test_a_far_answers_with_its_old_cache_and_without():
    for _ in range(2):
        assert Cascade([("simplify.far", "simplify-1")]).lookup("ghi")[0].text == "gy"
        Path("simplify.far.arrays").unlink()


def test_an_ocr_model_knows_its_engine_and_its_words(cli):
    corrected = cli("ocr", "correct", "--model", "ocr", stdin="Herr Quirlinxer xibt es zu.")
    assert corrected == "Herr Quirlinger gibt es zu."


@pytest.mark.parametrize("model", ["variants", "variants-all"])
def test_a_variant_model_answers_as_before(cli, model):
    found = cli("variants", "find", "scribes.txt", "--model", model)
    assert found == Path(f"{model}.expected").read_text("utf-8")


def test_simplification_rules_apply(cli):
    assert cli("variants", "simplify", "--rules", "simplify.far", stdin="Bighel") == "Bygel"


def test_an_index_answers_and_grows(cli):
    with Index("index.db") as index:
        lines = [(line.match, line.page, line.year, line.start) for line in index.search("Teil").lines]
        assert lines == [("Theil", "1", 1750, 4), ("Theyl", "2", 1750, 37)]
        assert index.search("sein", by="lemma").total == 1
        assert index.search("Theyl").total == 2
    assert "run `canon-fst index -o" in cli(
        "search", "Theyl", "--index", "index.db", "--by", "printed", status=1
    )
    Path("more.txt").write_text("Der dritte Theil.", "utf-8")
    cli("index", "more.txt", "-o", "index.db", "--no-lemmas")
    assert cli("search", "Teil", "--index", "index.db", "--count") == "3\n"
    assert cli("search", "they*", "--index", "index.db", "--by", "printed", "--count") == "1\n"


def test_a_receipt_counts_if_release_and_settings_are_the_same(capsys):
    def summary(folder):
        assert main(["normalize", "books", "-o", folder]) == 0
        return capsys.readouterr().err

    shutil.copytree("mirror", "other")
    assert "1 written" in summary("other")
    (old,), (new,) = (Path(folder).glob(".canon-fst/receipts/*/*") for folder in ("mirror", "other"))
    old.write_text(
        json.dumps(json.loads(old.read_bytes()) | {"recipe": json.loads(new.read_bytes())["recipe"]})
    )
    assert "1 up to date" in summary("mirror")
