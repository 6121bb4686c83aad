import html
import re
from pathlib import Path

import pytest

from canon_fst.ocr.correct import proofreader

# An engine that reads g as x, which no shipped table expects.
PAIRS = [
    f"{line.replace('g', 'x')}\t{line}\n"
    for line in [
        "Er ging gegen Morgen fort.",
        "Die Vögel singen, sagte Quirlinger.",
        "Es regnet lange genug.",
    ]
    * 4
]


def test_suggest_lists_both_traces(cli):
    assert "Tbeil\tTeil\t[(t:th,0)]\tTheil\t[(h:b,1)]\t" in cli("ocr", "suggest", "Tbeil")
    Path("words.txt").write_text("tür\n", "utf-8")
    Path("patterns.txt").write_text("t:th\n", "utf-8")
    rows = cli("ocr", "suggest", "--lexicon", "words.txt", "--patterns", "patterns.txt", stdin="thnr qqqq\n")
    assert re.fullmatch(re.escape("thnr\ttür\t[(t:th,0)]\tthür\t[(ü:n,2)]\t") + r"12\.\d\nqqqq\n", rows)


def test_profile_prints_a_report(cli):
    report = cli("ocr", "profile", stdin="Es ift kein Theil\n")
    assert report.startswith("4 words, about 25.0% of them misread\n")
    assert "ift → ist" in report
    assert "Theil → Teil" in report


def test_correct_lists_its_changes_and_keeps_tabs(cli):
    Path("in.txt").write_text("Es\tift\nno<\tniht", "utf-16")
    assert cli("ocr", "correct", "in.txt", "--changes", "changes.tsv") == "Es\tist\nnoch\tnicht"
    rows = [line.split("\t")[:5] for line in Path("changes.tsv").read_text("utf-8").splitlines()]
    assert rows[:2] == [["line", "start", "end", "original", "corrected"], ["1", "3", "6", "ift", "ist"]]


def test_a_trained_model_knows_its_engine_and_its_words(cli):
    Path("lines.tsv").write_text("".join(PAIRS), "utf-8")
    for _ in range(2):
        cli("ocr", "train", "lines.tsv", "-o", "model")
    assert Path("model/confusions.tsv").read_text("utf-8").splitlines()[2].startswith("g\tx\t")
    assert (
        cli("ocr", "correct", "--model", "model", stdin="Herr Quirlinxer xibt es zu.")
        == "Herr Quirlinger gibt es zu."
    )

    Path("model/ocr.json").write_text('{"format": 3}')
    assert "has format 3" in cli("ocr", "correct", "--model", "model", status=1)


def test_a_trained_model_respects_a_text_that_never_has_a_sharp_s(cli):
    cli(
        "ocr",
        "train",
        "-o",
        "model",
        stdin="Die grosse Strasse ist weiss.\tDie große Straße ist weiß.\n" * 30,
    )
    correct = "ocr", "correct", "--model", "model", "--confidence", 0.3
    assert cli(*correct, stdin="Er weiß die Strasse.") == "Er weiß die Straße."
    assert cli(*correct, stdin="die grosse Strasse") == "die grosse Strasse"


def test_training_replaces_nothing_but_a_model(cli):
    Path("mine").mkdir()
    Path("mine/words.tsv").write_text("precious")
    assert "no part of such a model" in cli("ocr", "train", "-o", "mine", stdin="".join(PAIRS), status=1)
    assert Path("mine/words.tsv").read_text() == "precious"


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ("train -o model", "no second column\n", "<stdin>:1: expected OCR line<TAB>true line"),
        ("train -o model", "", "no line pairs"),
        ("train -o model", "one thing here\tquite another\n", "do not hold the same lines"),
        ("correct --model nowhere", "", "no OCR model here"),
        ("correct missing.txt", "", "missing.txt: cannot read"),
        ("correct --confidence 2", "", "at most 1"),
        ("correct", "<TEI><text>ift</text></TEI>", "is tei, but OCR is read as"),
        ("correct --changes out -o out", "", "cannot hold both"),
        ("correct --patterns bad.txt", "", "bad.txt:2: expected modern:historical"),
        ("correct bad.txt -o bad.txt", "", "would replace an input"),
        ("suggest --patterns bad.txt -o bad.txt", "", "would replace an input"),
    ],
)
def test_bad_input_is_explained(cli, arguments, stdin, message):
    Path("bad.txt").write_text("t:th\nth\n")
    assert message in cli("ocr", *arguments.split(), stdin=stdin, status=1)
    assert not Path("model").exists()


def test_html_shows_each_change_in_its_line(cli):
    text = "Nichts zu thun.\r\n\r\nEs ift <b>kein</b> Theil & no< die Wiffen-\r\nfchaft des Mannes.\r\nEnde."
    page = cli("ocr", "correct", "--to", "html", stdin=text)
    (row,) = re.findall(r'(?s)<tr><th scope="row">(\d+)</th><td>(.*?)</td>', page)
    assert row[0] == "3"
    assert "&lt;b&gt;kein&lt;/b&gt; Theil &amp; <del>no&lt;</del>" in row[1]
    read, corrected = (
        html.unescape(re.sub(f"<{tag}.*?</{tag}>|<.*?>", "", row[1])) for tag in ("ins", "del")
    )
    assert read == "\r\n".join(text.split("\r\n")[2:4])
    assert corrected == "Es ist <b>kein</b> Theil & noch die Wissen-\r\nschaft des Mannes."
    assert "Nothing was changed" in cli("ocr", "correct", "--to", "html", stdin="Es ist gut.")


def test_html_cuts_a_long_line_and_is_mirrored(cli):
    Path("in").mkdir()
    Path("in/a.txt").write_text(
        "Der Tag war schön. " * 100 + "Es ift gut. " + "Er ging fort. " * 100, "utf-8"
    )
    cli("ocr", "correct", "in", "--to", "html", "-o", "out/")
    assert re.search("<td>….{90,110}<del>ift</del>.{100,200}…</td>", Path("out/a.html").read_text("utf-8"))


@pytest.mark.parametrize("command", ["ocr correct", "normalize --ocr"])
def test_several_processes_share_one_file(cli, monkeypatch, command):
    monkeypatch.setattr(proofreader, "SECTION_CHARACTERS", 20_000)
    jobs, in_order = [], proofreader.in_order
    monkeypatch.setattr(proofreader, "in_order", lambda *given: jobs.append(given[2]) or in_order(*given))
    text = "".join(f"Es ift {number} Jahre her, nnd er kam nicht.\n\n" for number in range(2000))
    alone, shared = (cli(*command.split(), "--jobs", count, stdin=text) for count in (1, 2))
    assert shared == alone == text.replace("ift", "ist").replace("nnd", "und")
    assert jobs == [1, 2]


def test_a_trained_model_remembers_signs_that_no_lexicon_has(cli):
    wares = ["Aepfel", "Birnen", "Nüsse", "Trauben"]
    cli(
        "ocr",
        "train",
        "-o",
        "model",
        stdin="".join(f"Er kaufte {w} 2c. ein\tEr kaufte {w} ꝛc. ein\n" for w in wares),
    )
    assert cli("ocr", "correct", "--model", "model", stdin="Er kaufte Brod 2c.") == "Er kaufte Brod ꝛc."


def test_a_trained_normalizer_lends_its_old_words(cli):
    Path("pairs.tsv").write_text("Er\tEr\nsagte\tsagte\nnnd\tund\nging\tging\n.\t.\n\n" * 300, "utf-8")
    cli("train", "pairs.tsv", "-o", "model")
    text = "Er sagte nnd ging."
    assert cli("ocr", "correct", stdin=text) == "Er sagte und ging."
    assert cli("ocr", "correct", "--normalizer", "model", stdin=text) == text
    assert "no model here" in cli("ocr", "correct", "--normalizer", "nowhere", status=1)
