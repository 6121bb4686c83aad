import gzip
import json
import random
import shutil
import sys
from pathlib import Path

import pytest

from canon_fst import CanonError
from canon_fst.variants import VariantFinder, corpus_statistics

SMALL = "vnde\tunde\tKON\t_\nunde\tunde\tKON\t_\nvnd\tunde\tKON\t_\n\n"
SMALL += "hus\thus\tNA\tSg\nhus\thus\tNA\tSg\nhof\thof\tNA\tSg\n"
STEMS = [first + "i" + last for first in "bdfklmrs" for last in ("gel", "ger", "ning", "tag", "g")]


def invented(sentences, seed):
    """Scribes vary i~y and g~gh. `de` is an article before a noun, also spelt `dhe`, and else `di`, "you"."""
    chooser, rows = random.Random(seed), []

    def spelt(word):
        return word.replace("i", chooser.choice("iy")).replace("g", chooser.choice(["g", "gh"]))

    for _ in range(sentences):
        noun, verb = chooser.choice(STEMS[::2]), chooser.choice(STEMS[1::2])
        rows += [f"{chooser.choice(['de', 'dhe'])}\tde\tART\t_", f"{spelt(noun)}\t{noun}\tN\tSg"]
        rows += [
            f"{spelt(verb)}\t{verb}\tV\t3",
            f"{chooser.choice(['de', 'di'])}\tdu\tPRON\t_",
            ".\t_\t$\t_",
            "",
        ]
    return "\n".join(rows)


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    path = tmp_path_factory.mktemp("variants") / "train.tsv"
    path.write_text(invented(300, 0))
    return path


@pytest.fixture(scope="module")
def finder(corpus):
    return VariantFinder.train(corpus)


@pytest.fixture(scope="module")
def model(finder, corpus):
    finder.save(corpus.parent / "model")
    return corpus.parent / "model"


def test_the_context_decides(finder):
    [found] = finder.find([["De", "bigel", "biger", "de", "."]], ["de", "dhe", "di", "Bygel", "digel"])
    assert found == [["dhe"], ["Bygel"], [], ["di"], []]


def test_unknown_words_are_substituted(cli, model):
    text = "De  Bigell dyger di,\r\nxerxes."
    output = cli("variants", "substitute", "--model", model, stdin=text)
    assert output in {text.replace("Bigell", known) for known in ("Bigel", "Bygel", "Bighel", "Byghel")}


def test_find_returns_every_line(cli, model):
    Path("tokens.tsv").write_text("de\nBIGEL\nbiger\n\n\n#\nto hus\n" + "x" * 5000 + "\n")
    Path("words.txt").write_text("dhe\nbygel\n")
    output = cli("variants", "find", "tokens.tsv", "--model", model, "--vocabulary", "words.txt")
    assert output == "de\tdhe\nBIGEL\tbygel\nbiger\n\n\n#\nto hus\n" + "x" * 5000 + "\n"
    assert cli("variants", "find", "--model", model) == ""


def test_a_stored_model_scores_as_before(cli, finder, model):
    Path("test.tsv").write_text(invented(60, 1))
    figures = json.loads(cli("variants", "evaluate", "test.tsv", "--model", model, "--json"))
    assert figures == finder.evaluate("test.tsv")
    assert figures["text"]["f1"] > 95


def test_both_settings_by_hand(cli):
    cli("variants", "train", "-o", "model", stdin=SMALL)
    test = "vnde\tunde\tKON\t_\nvnnd\tunde\tKON\t_\nen\tunde\tKON\t_\nhuf\thuf\tNA\tSg\n"
    figures = json.loads(cli("variants", "evaluate", "--model", "model", "--json", stdin=test))
    # vnde and vnnd find each other. vnnd finds vnd and vnde, and huf wrongly finds hus and hof.
    assert figures["text"] == {"precision": 100, "recall": 33.33, "f1": 50, "candidates": 0.5}
    assert figures["oov"] == {"precision": 50, "recall": 33.33, "f1": 40, "candidates": 1.33}


def test_statistics(cli):
    Path("small.tsv").write_text(SMALL + "et\t[!]\tFM\t_\n.\t_\t$\t_\n")
    expected = {"tokens": 7, "types": 6, "words": 3, "recurring": 2, "varying": 1, "variation": 50}
    assert corpus_statistics("small.tsv") == expected
    assert cli("variants", "stats", "small.tsv").endswith("variation  50.0\n")


def test_without_annotations(cli):
    output = cli("variants", "find", stdin="Vnde vnde vnde unde unde unde hus")
    assert output == "Vnde\tunde\n" + "vnde\tunde\n" * 2 + "unde\tvnde\n" * 3 + "hus\n\n"
    assert "needs a model or a vocabulary" in cli("variants", "substitute", stdin="hus", status=1)


def test_tags_alone(corpus):
    finder = VariantFinder.train(corpus, columns=["form", "-", "tag"])
    assert "tags alone" in str(finder)
    assert finder.substitute([["Lygel", "xerxes", "biger"]], ["ligel", "biger"]) == [
        ["Ligel", "xerxes", "biger"]
    ]


def test_any_pipeline_can_be_composed_and_stored(cli, corpus):
    Path("setup").mkdir()
    Path("setup/rules.tsv").write_text("i\ty\ng\tgh\n")
    steps = ['[[generator]]\ntype = "edit"\ndistance = 0\nrules = "rules.tsv"']
    steps += [f'[[generator]]\ntype = "{kind}"\nthreshold = 0.9' for kind in ("jaccard", "proxinette")]
    steps += [f'[[filter]]\ntype = "{kind}"' for kind in ("spsim", "edit-probability", "clusters")]
    Path("setup/own.toml").write_text("\n".join(steps) + "\nleast_count = 50")
    cli("variants", "train", corpus, "--config", "setup/own.toml", "-o", "model")
    shutil.rmtree("setup")
    assert VariantFinder.load("model").find([["bigel"]], ["byghel", "biger"]) == [[["byghel"]]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "at least one [[generator]]"),
        ("[[generator]\n", "line 1"),
        ("[generator]\ntype = 'edit'", "begin each generator"),
        ("[[generator]]\ntype = 'edits'", "generator 1: 'type' must be one of"),
        ("[[generator]]\ntype = 'edit'\nlimit = 1", "'limit' is unknown"),
        ("[[generator]]\ntype = 'edit'\ndistance = true", "must be a whole number"),
        ("[[generator]]\ntype = 'jaccard'\nthreshold = nan", "at least 0.01 and at most 1"),
        ("[[generator]]\ntype = 'lookup'", "'lookup' learns from annotations"),
    ],
)
def test_a_bad_config_is_explained(cli, content, cause):
    Path("own.toml").write_text(content)
    message = cli("variants", "find", "--config", "own.toml", status=1)
    assert message.startswith("canon-fst: own.toml: ")
    assert cause in message


@pytest.mark.parametrize("row", ["vnde", "vnde\tunde", "vnde\tunde\tKON", "\tunde\tKON\t_"])
def test_a_malformed_row_is_named(cli, row):
    Path("bad.tsv").write_text(f"{SMALL}{row}\n")
    assert "bad.tsv:8: " in cli("variants", "train", "bad.tsv", "-o", "model", status=1)
    assert not Path("model").exists()


@pytest.mark.parametrize(
    "content",
    [
        SMALL.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(SMALL.encode(), mtime=0),
        ("My corpus\nToken;Lemma;POS;Morph\n" + SMALL.replace("\t", ";").replace("_", "")).encode(
            "utf-8-sig"
        ),
        "\n".join(
            "\t".join(row.split("\t")[::-1]) for row in ["form\tlemma\ttag\tmorph", *SMALL.split("\n")]
        ).encode(),
    ],
)
def test_files_as_people_save_them(cli, content):
    Path("saved.csv").write_bytes(content)
    assert cli("variants", "stats", "saved.csv") == cli("variants", "stats", stdin=SMALL)


def test_newer_and_damaged_models_are_refused(cli, model):
    assert "no variant model here" in cli("variants", "find", "--model", "copy", status=1)
    shutil.copytree(model, "copy")
    tables = json.loads(Path("copy/variants.json").read_text())
    for change, cause in [({"format": 2}, "has format 2"), ({"parts": []}, "variants.json is damaged")]:
        Path("copy/variants.json").write_text(json.dumps(tables | change))
        assert cause in cli("variants", "find", "--model", "copy", status=1)
    Path("copy/variants.json").write_text(json.dumps(tables))
    Path("copy", tables["arrays"]).write_bytes(b"PK")
    assert ".npz is damaged" in cli("variants", "find", "--model", "copy", status=1)


def test_training_again_replaces_only_the_model(cli, model):
    shutil.copytree(model, "copy")
    Path("copy/notes.txt").write_text("mine")
    cli("variants", "train", "-o", "copy", stdin=SMALL)
    assert sorted(path.suffix for path in Path("copy").iterdir()) == [".json", ".npz", ".txt"]
    assert "is not a folder" in cli("variants", "train", "-o", "copy/notes.txt", stdin=SMALL, status=1)
    assert "would replace an input" in cli(
        "variants", "find", "--vocabulary", "copy/notes.txt", "-o", "copy/notes.txt", status=1
    )


def test_only_training_needs_the_extra(cli, corpus, model, monkeypatch):
    for name in [name for name in sys.modules if name.partition(".")[0] == "sklearn"]:
        monkeypatch.setitem(sys.modules, name, None)
    assert "the extra 'variants'" in cli("variants", "train", corpus, "-o", "model", status=1)
    assert "bigel\tbygel" in cli("variants", "find", "--model", model, stdin="de bigel biger di. de bygel")


def test_a_string_is_no_sentence(finder):
    with pytest.raises(CanonError, match="list of tokens"):
        finder.find(["de bigel"])
