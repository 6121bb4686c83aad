import json
import subprocess
import sys

import pytest

from canon_fst.cli import progress
from canon_fst.normalize.evaluation import Outcome, measures


def test_normalize_reads_standard_input_in_any_locale():
    command = [sys.executable, "-m", "canon_fst", "normalize"]
    done = subprocess.run(command, input="bey der Thür\n".encode(), capture_output=True, env={"LC_ALL": "C"})
    assert (done.returncode, done.stdout.decode(), done.stderr) == (0, "bei der Tür\n", b"")


@pytest.mark.parametrize("output", ["text", "tsv", "jsonl"])
def test_empty_input_gives_empty_output(cli, output):
    assert cli("normalize", "--to", output) == ""


def test_bytes_that_are_not_text(cli):
    assert "<stdin>:1: not" in cli("normalize", stdin=b"\x89ELF\x00\x01", status=1)


def test_jobs_give_the_same_output(cli):
    text = "Jch weis / das er wider kompt vnd zu ſammen leutet.\n" * 1500
    assert cli("normalize", "--jobs", 2, stdin=text) == cli("normalize", stdin=text)


def test_jsonl_has_offsets_candidates_and_costs(cli):
    _, token = map(json.loads, cli("normalize", "--to", "jsonl", stdin="mit dē").splitlines())
    assert (token["start"], token["end"], token["original"]) == (4, 6, "dē")
    assert token["modern"] in [candidate["text"] for candidate in token["candidates"]]
    assert token["candidates"][0]["cost"] <= token["candidates"][1]["cost"]


def test_explain_shows_every_stage_and_the_rules(cli):
    report = cli("explain", "Theyl")
    stages = [line.split()[0] for line in report.splitlines() if not line.startswith(" ")]
    expected = "word profile transliteration key lexicon phonetic levenshtein respelling rewrite result"
    assert " ".join(stages) == expected
    assert "th → t" in report and "y → i" in report and "Teil (rewrite" in report


@pytest.mark.parametrize("word", ["", "[", "λόγος", "ꝛc", "x" * 500, "Ober-Theil"])
def test_explain_takes_any_token(cli, word):
    assert "result" in cli("explain", word)


def test_evaluate_scores_each_method(cli):
    pairs = "ſo\tso\nbey\tbei\n,\t,\nder\tder\nThür\tTür\nxy\tz\topen\n"
    figures = json.loads(cli("evaluate", "--json", stdin=pairs))
    assert {
        method: values["cased"] for method, values in figures.items() if method in ("id", "xlit", "hmm")
    } == {
        "id": 25,
        "xlit": 50,
        "hmm": 100,
    }
    assert len(cli("evaluate", stdin=pairs).splitlines()) == 1 + 6
    assert "<stdin>:2: expected old<TAB>modern" in cli("evaluate", stdin="a\tb\nc\n", status=1)


def test_the_papers_measures_by_hand():
    def outcome(old, gold, chosen):
        return Outcome(old, gold, chosen, chosen, gold)

    # One pair is right three times, one retrieves the wrong query, and one retrieves nothing.
    results = [outcome("bey", "bei", "bei")] * 3 + [outcome("by", "bis", "bei"), outcome("vnd", "und", "vnd")]
    assert measures(results) == {
        "caseless": 60, "cased": 60,
        "type_precision": 50, "type_recall": 33.33, "type_f": 40,
        "token_precision": 75, "token_recall": 60, "token_f": 66.67,
    }  # fmt: skip


def test_a_corrected_review_feeds_back(cli, tmp_path):
    text = "Er gieng zum Gewuͤrtzkrahmm, vnd das Gewuͤrtzkrahmm war voll. Da lag ein Zwrgl.\n"
    header, *rows = (line.split("\t") for line in cli("review", "--below", 0.99, stdin=text).splitlines())
    assert header == ["old", "new", "count", "confidence", "alternatives", "examples"]
    assert (rows[0][0], rows[0][2]) == ("Gewuͤrtzkrahmm", "2")
    assert "gieng zum Gewuͤrtzkrahmm" in rows[0][5]
    rows[0][1] = "Gewürzladen"
    (tmp_path / "review.tsv").write_text("".join("\t".join(row) + "\n" for row in [header, *rows]))
    assert cli("normalize", "--exceptions", "review.tsv", stdin=text).count("Gewürzladen") == 2
    scores = cli("evaluate", "review.tsv", "--exceptions", "review.tsv", "--method", "rw", "--json")
    assert json.loads(scores)["rw"]["caseless"] == 100


def test_a_header_says_which_column_of_the_pairs_is_the_old_one(cli):
    swapped = cli("evaluate", "--method", "rw", stdin="modern\told\nging\tgieng\n")
    assert swapped == cli("evaluate", "--method", "rw", stdin="gieng\tging\n")


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_bars_appear_only_on_a_terminal(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_SHOWING", 0)
    assert list(progress.progress_bar(range(3), desc="counting")) == [0, 1, 2]
    assert ("counting" in capsys.readouterr().err) == is_terminal
