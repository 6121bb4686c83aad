import math
import re
import shutil
from contextlib import redirect_stderr
from io import StringIO
from pathlib import Path

import pytest

from canon_fst import CanonError, Normalizer
from canon_fst.cli import main
from canon_fst.errors import CanonWarning
from canon_fst.formats.corpus.pairs import read_gold_sentences
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.tokenizer import tokenize
from canon_fst.training.induction import induce_rules
from canon_fst.training.loglinear import Example, Prior, fit
from canon_fst.training.sources import read_aligned, read_pairs_of
from canon_fst.training.trainer import train

LINES = (Path(__file__).parent / "tale.txt").read_text("utf-8").splitlines()


def disguised(word):
    """An invented spelling that no built-in rule undoes."""
    return "ok" if word == "auch" else word.replace("sch", "sx").replace("ei", "oy")


@pytest.fixture(scope="module")
def training(tmp_path_factory):
    folder = tmp_path_factory.mktemp("training")
    sentences = [tokenize(line).words for line in LINES[:45]] + [["Er", "kam", "auch", "zum", "Quolbrecht"]]
    rows = ("".join(f"{disguised(word)}\t{word}\n" for word in words) for words in sentences)
    (folder / "pairs.tsv").write_text("\n".join(rows), "utf-8")
    with redirect_stderr(StringIO()) as report:
        assert main(["train", str(folder / "pairs.tsv"), "-o", str(folder / "made")]) == 0
    # Moved, because the folder must be portable.
    return (folder / "made").rename(folder / "model"), report.getvalue()


@pytest.fixture(scope="module")
def trained(training):
    return training[0]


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


def test_a_trained_model_keeps_the_periods_and_guards_of_the_default(trained, normalizer):
    model = Normalizer(trained)
    for text in (
        "Er ſaget vns / daß der Herr lacht' vnd ſprach: quod erat demonstrandum in hac vita.",
        "Die Software läuft heute auf jedem Handy, sagte Frau Thoma gestern im Interview.",
    ):
        assert model.normalize(text) == normalizer.normalize(text)
    for profile in ("late", "trained"):
        assert Normalizer(trained, profile=profile).normalize("der Theil") == "der Teil"


def test_the_report_compares_both_models_on_held_out_words(training):
    default, own = map(float, re.findall(r"([\d.]+) % by", training[1]))
    assert default < 95 < own
    assert "did not help" not in training[1]


def test_pairs_that_the_default_gets_right_change_little_and_bring_a_warning(tmp_path, normalizer):
    words = [word for line in LINES[:12] for word in tokenize(line).words]
    (modern,) = normalizer.normalize_sentences([words])
    (tmp_path / "pairs.tsv").write_text(
        "".join(map("{}\t{}\n".format, words, modern)) + "Zwirgel\tKreisel\n", "utf-8"
    )
    with pytest.warns(CanonWarning, match="training did not help"):
        summary = train([tmp_path / "pairs.tsv"], tmp_path / "model", None, lambda: None)
    assert " 0 new rules" in summary
    text = "Es iſt ein groſſer Theil der Leute bey jhm geweſen / vnd hat viel gethan."
    model = Normalizer(tmp_path / "model")
    assert model.normalize(text) == normalizer.normalize(text)
    assert model.normalize("ein groſſer Zwirgel") == "ein großer Kreisel"


def learnt(sentences):
    return [(old, gold.modern) for sentence in sentences for old, gold in sentence if gold.is_scored]


def test_tei_gives_its_modern_forms(tmp_path):
    body = (
        "<p>Der <choice><orig>Thei-<lb/>l</orig><reg>Teil</reg></choice>, <w norm='hast du'>haſtu</w> "
        "<choice><orig>vnd jhr Hauß</orig><reg resp='#canon-fst'>und ihr Haus</reg></choice> "
        "Ra<choice><orig>th</orig><reg>t</reg></choice> <foreign xml:lang='la'>vnus</foreign></p>"
    )
    frame = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{}</body></text></TEI>'
    (path := tmp_path / "text.xml").write_text(frame.format(body), "utf-8")
    assert learnt(read_pairs_of(path, None)) == [
        *[("Der", "Der"), ("Theil", "Teil"), ("haſtu", "hast du")],
        *[("vnd", "und"), ("jhr", "ihr"), ("Hauß", "Haus")],
    ]
    path.write_text(frame.format("<p>vnd</p>"))
    with pytest.raises(CanonError, match="xml: has no <choice>"):
        read_pairs_of(path, None)


def test_a_text_is_aligned_with_its_edition(tmp_path, cli):
    speller = Pipeline(Settings()).analyzer.speller
    (old := tmp_path / "old.txt").write_text("Da haſtu den Theil / ſo zu ſammen gehoͤret vnd fuͤrwar bleibt.")
    (new := tmp_path / "new.txt").write_text("Da hast du den Teil, so zusammen gehört und sicher bleibt.")
    with pytest.warns(CanonWarning, match="only 64 % of its words"):
        assert learnt(read_aligned(old, new, None, speller)) == [
            *[("Da", "Da"), ("haſtu", "hast du"), ("den", "den"), ("Theil", "Teil"), ("ſo", "so")],
            *[("gehoͤret", "gehört"), ("vnd", "und")],
        ]
    new.write_text("Etwas völlig anderes steht hier.")
    assert "is that the same text?" in cli("train", old, "--modern", new, "-o", "model", status=1)
    assert "one edition for each" in cli("train", old, old, "--modern", new, "-o", "model", status=1)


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
