import pytest

from canon_fst.normalize.annotation import Annotator
from canon_fst.normalize.tagger import Tagger
from canon_fst.text.document import Candidate, Normalized, sentence_passage


@pytest.fixture(scope="module")
def annotate():
    annotator = Annotator()

    def run(sentence, foreign=()):
        words = sentence.split()
        chosen = [Candidate(word, 0, "foreign" if word in foreign else "lexicon") for word in words]
        return dict(
            zip(words, annotator.annotate(Normalized(sentence_passage(words), [], chosen, [])), strict=True)
        )

    return run


@pytest.mark.parametrize(
    ("sentence", "word", "lemma", "tag"),
    [
        ("Er ist allezeit fromm .", "allezeit", "allezeit", "ADV"),
        ("Er blieb daheim / dieweil es regnete .", "dieweil", "dieweil", "KOUS"),
        ("Er hat hiervor gewarnt .", "hiervor", "hiervor", "PAV"),
        ("Er kam derohalben nicht .", "derohalben", "derohalben", "PAV"),
        ("Das ist unsre Stadt .", "unsre", "unser", "PPOSAT"),
        ("Er trug eine goldne Kette .", "goldne", "golden", "ADJA"),
        ("Er muss gehen .", "muss", "müssen", "VMFIN"),
        ("Ich gab ihm das Buch .", "ihm", "er", "PPER"),
        ("Er ist größer als ein Haus .", "als", "als", "KOKOM"),
        ("Die Leute / welche dort wohnen / sind arm .", "welche", "welcher", "PRELS"),
        ("Man sagt / dass die Bauern ihre Felder pflügen .", "pflügen", "pflügen", "VVFIN"),
        ("Man sagt / dass sie anfangen zu pflügen .", "pflügen", "pflügen", "VVINF"),
        ("Er meidet die bösen Lüste .", "Lüste", "Lust", "NN"),
        ("Er kam — und ging .", "—", "—", "$("),
        ("Er kam / und ging .", "/", "/", "$("),
    ],
)
def test_what_newspapers_do_not_teach(annotate, sentence, word, lemma, tag):
    assert annotate(sentence)[word] == (lemma, tag)


def test_a_foreign_word_keeps_its_ending(annotate):
    assert annotate("Er sprach de ovibus .", ["de", "ovibus"])["ovibus"] == ("ovibus", "FM")


def test_every_listed_word_can_be_tagged():
    tagger = Tagger()
    assert len(tagger._listed) > 300
    assert all(tagger.readings(word, 1) for word in tagger._listed)
    assert {tag for tags in tagger._listed.values() for tag in tags} <= set(tagger._numbers)
