"""How much an editor's decisions mend: python -m benchmarks.review CORPORA

A simulated editor works through the labelled words of a corpus's dev split as one document.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path

from benchmarks.tables import Row, chosen, print_table
from canon_fst.formats.corpus.pairs import read_gold
from canon_fst.io.tables import TOKEN_COMMENT, split_rows
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.normalize.review.agenda import Agenda, Answer
from canon_fst.normalize.review.questions import Place, ask, word_places
from canon_fst.text.document import SURE

CORPORA = ("prints", "ridges")
DECISIONS = (50, 200, 500)
# The page shows this many places of a word without scrolling.
_SEEN = 5

Decision = tuple[list[int], str]
"""Token numbers, and the form that they get."""


class Book:
    """The labelled words of some files, normalized in their context. Capitals are not scored."""

    def __init__(self, pipeline: Pipeline, paths: Iterable[Path]) -> None:
        self.places: dict[int, Place] = {}
        self.right: dict[int, list[str]] = {}
        count = 0
        for path in paths:
            # A fourth column has further right forms.
            others = (
                "".join(cells[3:4]) for _, cells in split_rows(path, None, "\t", TOKEN_COMMENT) if cells
            )
            for passage, answers in read_gold(path):
                for number, gold in enumerate(answers, count):
                    forms = [gold.modern, *filter(None, next(others).split("|"))]
                    if gold.is_scored:
                        self.right[number] = [form.lower() for form in forms]
                if not self.right.keys().isdisjoint(range(count, count + len(answers))):
                    places = word_places(pipeline.run(passage), count)
                    self.places |= {place.number: place for place in places if place.number in self.right}
                count += len(answers)
        self.forms = {number: place.chosen.text.lower() for number, place in self.places.items()}
        self.questions, self.numbers = ask(self.places.values(), pipeline.analyzer.speller.transliterate)
        self.agenda = Agenda(self.questions, pipeline.analyzer.proposer.lexicon)

    def errors(self, forms: dict[int, str]) -> int:
        return sum(form not in self.right[number] for number, form in forms.items())

    def verdict(self, numbers: list[int]) -> str:
        """The form that suits most of the places that the editor sees; in a tie, the one that stands."""
        votes = Counter({self.forms[numbers[0]]: 0})
        votes.update(form for number in numbers[:_SEEN] for form in self.right[number])
        return votes.most_common(1)[0][0]

    def by_word(self) -> Iterable[list[int]]:
        numbers = defaultdict[str, list[int]](list)
        for number, place in self.places.items():
            numbers[place.old].append(number)
        return numbers.values()


def in_text_order(book: Book) -> Iterator[Decision]:
    """From one doubtful word to the next. The pick goes to all its places, unless it would spoil one."""
    everywhere = {number: numbers for numbers in book.by_word() for number in numbers}
    settled: set[int] = set()
    for number, place in book.places.items():
        if number not in settled and (place.confidence < SURE or place.chosen.source == "unknown"):
            form, numbers = book.verdict([number]), everywhere[number]
            spoils = any(book.forms[at] in book.right[at] and form not in book.right[at] for at in numbers)
            numbers = [number] if spoils else [at for at in numbers if at not in settled]
            settled.update(numbers)
            yield numbers, form


def commonest_first(book: Book) -> Iterator[Decision]:
    """The words that are doubtful in most of their places."""
    counted = [(sum(book.places[at].confidence < SURE for at in word), word) for word in book.by_word()]
    for doubts, numbers in sorted(counted, key=lambda pair: -pair[0]):
        if 2 * doubts > len(numbers):
            yield numbers, book.verdict(numbers)


def without_lessons(book: Book) -> Iterator[Decision]:
    for question, _ in book.agenda.after([]):
        yield book.numbers[question], book.verdict(book.numbers[question])


def growing_answers(book: Book) -> Iterator[list[Answer]]:
    answers: list[Answer] = []
    while items := book.agenda.after(answers):
        answers.append(Answer(items[0].question, book.verdict(book.numbers[items[0].question])))
        yield answers


def with_lessons(book: Book) -> Iterator[Decision]:
    for answers in growing_answers(book):
        yield book.numbers[answers[-1].question], answers[-1].form


def knowing_the_errors(book: Book) -> Iterator[Decision]:
    """The ceiling for one decision a word."""

    def loss(decision: Decision) -> int:
        numbers, form = decision
        return book.errors(dict.fromkeys(numbers, form)) - book.errors({at: book.forms[at] for at in numbers})

    decisions = sorted(((numbers, book.verdict(numbers)) for numbers in book.numbers), key=loss)
    return (decision for decision in decisions if loss(decision) < 0)


ORDERS: dict[str, Callable[[Book], Iterator[Decision]]] = {
    "As in the text": in_text_order,
    "Commonest first": commonest_first,
    "Most rewarding first": without_lessons,
    "The same, learning from each answer": with_lessons,
    "If the errors were known": knowing_the_errors,
}


def shares_gone(book: Book, decisions: Iterator[Decision]) -> Iterator[str]:
    """Places that a decision spoils count against it."""
    forms, done = dict(book.forms), 0
    for limit in DECISIONS:
        for numbers, form in islice(decisions, limit - done):
            forms |= dict.fromkeys(numbers, form)
        done = limit
        yield f"{100 * (1 - book.errors(forms) / max(1, book.errors(book.forms))):.1f}"


def orders(corpora: Path) -> Iterator[Row]:
    yield "Corpus", "Errors", "Order", *(f"Gone after {limit}, %" for limit in DECISIONS)
    pipeline = Pipeline(Settings())
    for name in CORPORA:
        book = Book(pipeline, sorted((corpora / name / "dev").glob("*.tsv")))
        for label, order in ORDERS.items():
            yield name, f"{book.errors(book.forms):,}", label, *shares_gone(book, order(book))


if __name__ == "__main__":
    folder, tables = chosen(argparse.ArgumentParser(description=__doc__), [orders])
    for table in tables:
        print_table(table(folder))
