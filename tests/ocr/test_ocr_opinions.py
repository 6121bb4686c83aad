"""The engine's own confidences and alternatives."""

import pytest

from canon_fst.ocr import CorrectionSettings, Corrector

TEXT = (
    "Es ift ein alter Mann im Walde gewesen, der hatte drei Söhne und eine Tochter. Da ging er am Morgen "
    "zu dem Herrn nnd bat ihn um Brod, und der Herr gab ihm ein Stück von seinem Tische."
)


@pytest.fixture(scope="module")
def changes(tmp_path_factory):
    corrector, path = Corrector(CorrectionSettings(confidence=0.001)), tmp_path_factory.mktemp("page") / "in"

    def run(text, confidences, alternatives=None):
        def string(word):
            rating = f' WC="{confidences[word]}"' if word in confidences else ""
            other = f"<ALTERNATIVE>{alternatives[word]}</ALTERNATIVE>" if word in (alternatives or ()) else ""
            return f'<String CONTENT="{word}"{rating}>{other}</String>'

        line = "<SP/>".join(map(string, text.split()))
        path.write_text(
            f"<alto><Layout><TextBlock><TextLine>{line}</TextLine></TextBlock></Layout></alto>", "utf-8"
        )
        found = []
        list(corrector.correct_file(path, found.append))
        return {(change.original, change.corrected): change.confidence for change in found}

    return run


def test_a_word_that_the_engine_doubts_is_changed_more_readily(changes):
    usual, change = dict.fromkeys(TEXT.split(), 0.8), ("nnd", "und")
    doubted, unrated, trusted = (
        changes(TEXT, each)[change] for each in (usual | {"nnd": 0.2}, {}, usual | {"nnd": 1})
    )
    assert doubted > unrated > trusted


def test_a_confidence_that_never_varies_says_nothing(changes):
    assert changes(TEXT, dict.fromkeys(TEXT.split(), 0.1)) == changes(TEXT, {})


def test_an_alternative_makes_its_word_likelier(changes):
    text, change = TEXT.replace("Tochter", "Txcqter"), ("Txcqter", "Tochter")
    assert changes(text, {}, {"Txcqter.": "Tochter."})[change] > changes(text, {}).get(change, 0)
