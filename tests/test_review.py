import json
from pathlib import Path

import pytest

from benchmarks import review as simulation
from canon_fst.cli import main
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.normalize.review.agenda import Agenda, Answer
from canon_fst.normalize.review.questions import Place, ask
from canon_fst.text.document import Candidate


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline(Settings())


@pytest.fixture
def agenda_of(pipeline):
    """From words as (old, form, confidence[, source]), so that the model's choices play no part."""

    def make(*words):
        places = [
            Place(number, old, Candidate(form, 0.0, (*source, "rewrite")[0]), confidence, ())
            for number, (old, form, confidence, *source) in enumerate(words)
        ]
        questions, numbers = ask(places, pipeline.analyzer.speller.transliterate)
        assert sorted(number for listed in numbers for number in listed) == list(range(len(words)))
        return Agenda(questions, pipeline.analyzer.proposer.lexicon)

    return make


def asked(agenda, *answers):
    items = agenda.after([Answer(*answer) for answer in answers])
    return [(agenda.questions[number].old, offer and offer.form) for number, offer in items]


def test_the_word_with_the_most_likely_errors_comes_first(agenda_of):
    agenda = agenda_of(("Aa", "Aa", 0.7), ("Bb", "Bb", 0.2), *[("Cc", "Cc", 0.6)] * 3, ("Dd", "Dd", 0.99))
    assert asked(agenda) == [("Cc", None), ("Bb", None), ("Aa", None)]
    assert asked(agenda, (2, "Cc")) == [("Bb", None), ("Aa", None)]


def test_names_and_foreign_words_are_no_doubts(agenda_of):
    agenda = agenda_of(
        ("Pan", "Pan", 0.3, "name"), ("ſive", "sive", 0.3, "foreign"), ("x", "x", 1, "unknown")
    )
    assert asked(agenda) == [("x", None)]


def test_a_correction_brings_like_words_back_first(agenda_of):
    agenda = agenda_of(
        ("Thewrung", "Thewrung", 0.5, "unknown"),
        ("Thewrungen", "Thewrungen", 0.9),
        ("Theater", "Theater", 0.99),
        *[("Aa", "Aa", 0.5)] * 4,
    )
    assert asked(agenda) == [("Aa", None), ("Thewrung", None)]
    assert asked(agenda, (0, "Teuerung")) == [("Thewrungen", "Teuerungen"), ("Aa", None)]
    assert asked(agenda, (0, "Thewrung")) == [("Aa", None)]


def test_the_same_stem_is_offered_again_however_sure_the_model_is(agenda_of):
    agenda = agenda_of(("Thewrung", "Teuerung", 1), ("Thewrungen", "Teuerungen", 1), ("Aa", "Aa", 0.1))
    assert asked(agenda, (0, "Teurung")) == [("Thewrungen", "Teurungen"), ("Aa", None)]


def test_a_lesson_needs_the_same_printed_letters(agenda_of):
    agenda = agenda_of(("Pahnen", "Bahnen", 0.5), ("Pahne", "Bahne", 0.4), ("Bahne", "Bahne", 0.4))
    assert dict(asked(agenda, (0, "Fahnen"))) == {"Pahne": "Fahne", "Bahne": None}


def test_refused_offers_weaken_a_lesson(agenda_of):
    agenda = agenda_of(
        *[(word, word, 0.5) for word in ("hertzlich", "hertzliche", "hertzlichen", "hertzlicher")]
    )

    def chance(*answers):
        items = agenda.after([Answer(0, "herzlich"), *answers])
        return next(offer.chance for number, offer in items if number == 3)

    assert chance(Answer(1, "hertzliche")) < chance() < chance(Answer(1, "herzliche"))


def test_a_word_that_the_context_decides_is_asked_place_by_place(agenda_of):
    agenda = agenda_of(*[("das", "das", 0.6)] * 2, *[("das", "das", 1.0)] * 20, ("das", "dass", 1.0))
    assert [question.size for question in agenda.questions if question.is_doubtful] == [1, 1]
    assert asked(agenda, (0, "dass")) == [("das", "dass")]


def saved(*corrections, **fields):
    keys = "before", "old", "after", "new", "repeat"
    listed = [dict(zip(keys, correction, strict=False)) for correction in corrections]
    content = {"format": "canon-fst corrections", "version": 1, "text": "book.txt", "corrections": listed}
    Path("work.json").write_text(json.dumps(content | fields), "utf-8")
    return "--corrections", "work.json"


def test_a_correction_of_one_place_stays_there_when_the_text_changes_elsewhere(cli):
    work = saved(("bey vns vnd", "bey", "euch im Haus", "mit"))
    assert cli("normalize", *work, stdin="bey vns vnd bey euch im Haus") == "bei uns und mit euch im Haus"
    revised = "Er iſt bey mir vnd bey vns vnd\nbey euch im Haus."
    assert cli("normalize", *work, stdin=revised) == "Er ist bei mir und bei uns und\nmit euch im Haus."


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_of_many_equal_places_in_a_long_tei_file(cli, jobs):
    Path("book.xml").write_text("<TEI><text>" + "<p>Ein Theil iſt da.</p>" * 3000 + "</text></TEI>", "utf-8")
    work = saved(("da . Ein", "Theil", "iſt da .", "<Rest>", [2500, 2999]))
    paragraphs = cli("normalize", "book.xml", *work, "--jobs", jobs).split("<p>")[1:]
    assert [number for number, each in enumerate(paragraphs) if "&lt;Rest&gt;" in each] == [2500]
    assert len(paragraphs) == 3000


@pytest.mark.parametrize(
    ("correction", "expected"),
    [
        (("Sie kamen", "zu", "ſammen heim", "so"), "Sie kamen so ſammen heim"),
        (("Sie kamen zu", "ſammen", "heim", "Samen"), "Sie kamen zu Samen heim"),
        (("", "Sie kamen", "zu ſammen heim", "Geht"), "Geht zusammen heim"),
    ],
)
def test_no_word_is_lost_where_the_model_joins_otherwise(cli, correction, expected):
    assert cli("normalize", *saved(correction, profile="early"), stdin="Sie kamen zu ſammen heim") == expected


def test_a_few_lost_places_are_named(cli, capsys):
    words = ["ein", "Mann", "ging", "vor", "das", "Haus", "am", "See"]
    found = [(" ".join(words[:at][-3:]), words[at], " ".join(words[at + 1 :][:3]), "x") for at in range(7)]
    Path("book.txt").write_text(" ".join(words), "utf-8")
    assert main(["normalize", "book.txt", *saved(*found, ("a", "b", "c", "d"))]) == 0
    output, messages = capsys.readouterr()
    assert output == "x x x x x x x See"
    assert "book.txt lacks 1 of its 8 places, such as 'a [b] c'" in messages


@pytest.mark.parametrize(
    ("corrections", "fields", "cause"),
    [
        ([("", "bey", "euch", "mit")], {}, "belongs to another text (book.txt); other.txt lacks 1 of its 1"),
        ([("", "bey", "vns", "mit", [1, 2])], {}, "belongs to another text"),
        ([("", "bey", "vns", "mit", [2, 1])], {}, "correction 1: 'repeat'"),
        ([("", "bey", "vns", "a\tb")], {}, "correction 1: 'new'"),
        ([("", "bey", "vns", "")], {}, "correction 1: 'new'"),
        ([("", "bey")], {}, "correction 1: needs"),
        ([], {"version": 2}, "has format 2"),
        ([], {"format": "other"}, "not a file of corrections"),
        ([], {"profile": 3}, "'profile'"),
    ],
)
def test_a_wrong_file_is_refused_before_any_output(cli, capsys, corrections, fields, cause):
    Path("other.txt").write_text("bey vns", "utf-8")
    assert main(["normalize", "other.txt", *saved(*corrections, **fields)]) == 1
    output, messages = capsys.readouterr()
    assert (output, "work.json: " in messages, cause in messages) == ("", True, True), messages


def test_an_exception_list_is_told_from_corrections(cli, capsys):
    Path("own.tsv").write_text("bey\tmit\n", "utf-8")
    assert main(["normalize", "own.tsv", "--corrections", "own.tsv"]) == 1
    assert "own.tsv:1: not a whole file of corrections" in capsys.readouterr().err


def test_review_goes_on_where_the_page_left_off(cli):
    text = "Der Qwxzrpl vnd die Zwrglk"

    def listed(*options):
        return {
            line.split("\t")[0] for line in cli("review", "--below", 1, *options, stdin=text).splitlines()
        }

    assert listed() - listed(*saved(("Der", "Qwxzrpl", "vnd die Zwrglk", "Hund"))) == {"Qwxzrpl"}


def test_the_simulated_editor_counts_spoilt_places_against_mended_ones(pipeline, tmp_path):
    (path := tmp_path / "pairs.tsv").write_text("Der\tDer\nqwxzrpl\tHund\nſah\tschaute\tword\tsah\n", "utf-8")
    book = simulation.Book(pipeline, [path])
    assert book.errors(book.forms) == 1
    assert list(simulation.shares_gone(book, iter([]))) == ["0.0"] * 3
    assert list(simulation.shares_gone(book, iter([([1], "hund")]))) == ["100.0"] * 3
    assert list(simulation.shares_gone(book, iter([([0, 1], "hund")]))) == ["0.0"] * 3
