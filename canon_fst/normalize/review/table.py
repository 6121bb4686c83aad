"""The doubtful words of texts, as a table that an editor corrects and feeds back."""

from collections.abc import Iterable, Iterator

from canon_fst.errors import warn
from canon_fst.formats.source import Document
from canon_fst.normalize.candidates.exceptions import COLUMNS, NOTES
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.normalize.review.agenda import Agenda, answers_in
from canon_fst.normalize.review.corrections import OTHERS_APPLIED, Corrections
from canon_fst.normalize.review.questions import Place, ask, word_places

_CONTEXT_TOKENS = 5
_EXAMPLES, _ALTERNATIVES = 2, 3


def review_table(
    pipeline: Pipeline, documents: Iterable[Document], below: float, corrections: Corrections | None = None
) -> Iterator[str]:
    """One line for each word that is still open, in the order of the agenda.

    An exception applies everywhere, so a word like `das`, which the context decides, is left out.
    """
    words: list[str] = []
    places: list[Place] = []
    decided: dict[int, str] = {}
    for document in documents:
        first = len(words)
        for passage in document.passages:
            places += word_places(pipeline.run(passage), len(words))
            words += passage.words
        if corrections:
            located, note = corrections.locate(words[first:], document.name)
            decided |= {first + number: correction.new for number, correction in located.items()}
            if note:
                warn(note + OTHERS_APPLIED)
    questions, numbers = ask(places, pipeline.analyzer.speller.transliterate, below)
    answers = answers_in(decided, numbers)
    begun = {questions[answer.question].old for answer in answers}
    yield "\t".join([*COLUMNS, *NOTES]) + "\n"
    for number, offer in Agenda(questions, pipeline.analyzer.proposer.lexicon).after(answers):
        question = questions[number]
        if not question.is_local and question.old not in begun and " " not in question.old:
            others = list(dict.fromkeys([*([offer.form] if offer else []), *question.rivals]))[:_ALTERNATIVES]
            contexts = (
                " ".join(words[max(0, at - _CONTEXT_TOKENS) : at + _CONTEXT_TOKENS + 1])
                for at in numbers[number][:_EXAMPLES]
            )
            # The leading dots also keep a spreadsheet from reading an example as a formula.
            examples = "… " + " … ".join(contexts) + " …"
            cells = question.old, question.form, str(question.size), f"{1 - question.doubt:.2f}"
            yield "\t".join([*cells, ", ".join(others), examples]) + "\n"
