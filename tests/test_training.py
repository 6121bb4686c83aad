import math
import shutil
from pathlib import Path

import pytest

from canon_fst import CanonError, Normalizer
from canon_fst.cli import main
from canon_fst.formats.corpus.pairs import read_gold_sentences
from canon_fst.text.tokenizer import tokenize
from canon_fst.training.induction import induce_rules
from canon_fst.training.loglinear import Example, Prior, fit

LINES = (Path(__file__).parent / "tale.txt").read_text("utf-8").splitlines()


def disguised(word):
    """An invented spelling that no built-in rule undoes."""
    return "ok" if word == "auch" else word.replace("sch", "sx").replace("ei", "oy")


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("training")
    sentences = [tokenize(line).words for line in LINES[:45]] + [["Er", "kam", "auch", "zum", "Quolbrecht"]]
    rows = ("".join(f"{disguised(word)}\t{word}\n" for word in words) for words in sentences)
    (folder / "pairs.tsv").write_text("\n".join(rows), "utf-8")
    assert main(["train", str(folder / "pairs.tsv"), "-o", str(folder / "made")]) == 0
    # Moved, because the folder must be portable.
    return (folder / "made").rename(folder / "model")


def test_a_few_hundred_pairs_teach_rules_that_reach_unseen_words(trained, normalizer):
    words = [word for line in LINES[300:] for word in tokenize(line).words if disguised(word) != word]

    def accuracy(model):
        (modern,) = model.normalize_sentences([list(map(disguised, words))])
        return sum(got.lower() == word.lower() for got, word in zip(modern, words, strict=True)) / len(words)

    assert accuracy(Normalizer(trained)) > 0.9 > 0.5 > accuracy(normalizer)


def test_memory_new_words_and_the_default_model_work_together(trained):
    assert Normalizer(trained).normalize("Er gieng ok zum Quollbrecht") == "Er ging auch zum Quolbrecht"
    assert "x → ch" in Normalizer(trained).explain("Tisxe")


def test_edited_rules_take_effect_once_compiled(trained, cli, tmp_path):
    folder = Path(shutil.copytree(trained, tmp_path / "model"))
    with (folder / "rules-trained.tsv").open("a") as rules:
        rules.write("qq\tnd\t_\t0.5\n")
    assert "was edited; run `canon-fst compile" in cli("normalize", "--model", folder, status=1)
    cli("compile", folder)
    assert cli("normalize", "--model", folder, stdin="der Huqq") == "der Hund"
    with (folder / "rules-trained.tsv").open("a") as rules:
        rules.write("a\tb\tnowhere\t1\n")
    assert "rules-trained.tsv:" in cli("compile", folder, status=1)


def test_a_trained_model_has_one_profile(trained):
    with pytest.raises(CanonError, match="has no profile 'late', only trained"):
        Normalizer(trained, profile="late")


def test_training_refuses_too_few_pairs_and_foreign_folders(cli, tmp_path):
    assert "<stdin>: 1 usable pairs" in cli("train", "-o", "new", stdin="vnd\tund\nx\ty\topen\n", status=1)
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "pairs.tsv").write_text("precious")
    assert "holds pairs.tsv" in cli("train", "-o", "mine", stdin="vnd\tund\n" * 20, status=1)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["mine", "pairs.tsv"]


@pytest.mark.parametrize(
    "content",
    [
        b"vnd\tund\njr\tihr\n\n#\t#\n",
        "vnd und\r\njr  ihr\r\n\r\n # #".encode("utf-16"),
        "My pairs\nalt;neu\nvnd;und\n jr ; ihr \n;\n;\n#;#\n".encode("utf-8-sig"),
    ],
)
def test_pairs_as_people_save_them(tmp_path, content):
    (tmp_path / "pairs").write_bytes(content)
    sentences = read_gold_sentences(tmp_path / "pairs")
    pairs = [[(old, gold.modern) for old, gold in sentence] for sentence in sentences]
    assert pairs == [[("vnd", "und"), ("jr", "ihr")], [("#", "#")]]


def test_a_rule_gets_the_context_that_it_needs():
    changed = [(f"{start}q", f"{start}g") for start in ("ta", "we", "zu", "kru")]
    kept = [(f"q{end}", f"q{end}") for end in ("ua", "ue", "ui", "uo", "a", "e", "i", "o", "u", "ur")]
    costs = {rule.name: rule.cost for rule in induce_rules(changed + kept, [])}
    assert costs["q → g / _#"] < costs["q → g / _"]


def test_fitted_weights_give_the_observed_odds():
    weights = fit([Example([{}, {"rare": 1}], [([0], 900), ([1], 100)])], lambda _: Prior(0, 1e-3))
    assert weights["rare"] == pytest.approx(math.log(9), abs=0.01)
