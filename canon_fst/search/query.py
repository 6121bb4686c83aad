"""From a query to the spellings that each of its words may have in an index."""

import json
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, islice, product

from canon_fst.errors import CanonError
from canon_fst.normalize.pipeline import Pipeline
from canon_fst.search import terms
from canon_fst.search.matching import Reading, Step
from canon_fst.search.store import COUNT, IN_LIST
from canon_fst.search.terms import CANONICAL, LEMMA, MEMBER, PIECE, PRINTED, REWRITE, SOUND, WILDCARD, fold

# More would take seconds, and show a good part of the corpus.
_MOST_SPELLINGS = 100_000
_MOST_SHARP_S_FORMS = 16
# A word that the texts keep in a greater share of its places is one in its own right, as Italian `di` is.
_SELDOM = 0.02


class Lookup:
    """Lives for one transaction."""

    def __init__(
        self, database: sqlite3.Connection, pipeline: Pipeline, relations: set[int], compounds: bool
    ) -> None:
        self._database, self._pipeline = database, pipeline
        self._relations, self._compounds = relations, compounds

    def words(self, query: str) -> list[str]:
        """A sign is passed over, unless the index has it for a word, as `&` may be."""
        return terms.query_words(query, has_wildcards=True, is_word=lambda sign: bool(self._exactly([sign])))

    def steps(self, words: list[str], *, has_pieces: bool = True) -> list[Step]:
        """With `has_pieces`, the query may begin or end inside a token such as `zu ſammen`."""
        readings: dict[tuple[int, int, int], set[Reading]] = defaultdict(set)
        known = {word: self._of_word(word) for word in words}
        for at, word in enumerate(words):
            readings[at, at + 1, 1] |= known[word]
        if PRINTED in self._relations:
            for begin, end, reading in self._as_printed(words, has_pieces):
                readings[begin, end, reading.width].add(reading)
        return [Step(begin, end, frozenset(found)) for (begin, end, _), found in sorted(readings.items())]

    def _of_word(self, word: str) -> set[Reading]:
        relations, letters = self._relations, terms.letters_of(self._pipeline, word)
        forms = {letters} if WILDCARD in word else self._modern_forms(word, letters)
        found = set()
        if relations & {CANONICAL, REWRITE} or (SOUND in relations and WILDCARD in word):
            found |= self._with(CANONICAL, forms)
            found |= self._in_capitals({form.replace("ß", "ss") for form in forms} - forms)
        if PRINTED in relations:
            found |= self._printed_word(letters)
        if REWRITE in relations:
            found |= self._with(REWRITE, forms)
        if SOUND in relations and WILDCARD not in word:
            found |= self._with(SOUND, [terms.sound_of(self._pipeline, word)])
        if LEMMA in relations:
            lemmas = {lemma for form in forms for lemma in self._lemmas(form, word[0].isupper())}
            found |= self._with(LEMMA, lemmas)
            if self._compounds:
                forms |= set(self._modern_words(self._with(LEMMA, lemmas)))
        return found | self._with(MEMBER, forms) if self._compounds else found

    def _modern_forms(self, word: str, letters: str) -> set[str]:
        """`Theil` also means `Teil`, and `GROSSE` means `große`. A word of today means only itself."""
        forms = {letters, fold(word), *(_with_sharp_s(letters) if word.isupper() else ())}
        if not self._relations - {PRINTED, SOUND} or terms.is_listed(self._pipeline, letters):
            return forms
        # The index has seen the word in context, and knows whether it may be a name or a foreign word.
        same = {each for each in self._exactly(_in_any_case(word)) if each.width == 1}
        usual = self._modern_words(same | self._with(CANONICAL, [letters]) | self._printed_word(letters))
        if usual[letters] > _SELDOM * usual.total():
            return forms
        guess = (
            max(sorted(usual), key=usual.__getitem__) if usual else terms.modern_form(self._pipeline, word)
        )
        return forms | {fold(guess)}

    def _printed_word(self, letters: str) -> set[Reading]:
        found = self._with(PRINTED, [letters])
        if CANONICAL not in self._relations:
            # A spelling that stayed as it was has no terms of its own for the print.
            same = self._with(CANONICAL, [letters])
            printed, modern = self._column("letters", same), self._column("modern", same)
            found |= {each for each in same if printed[each.spelling] == fold(modern[each.spelling])}
        return found

    def _as_printed(self, words: list[str], has_pieces: bool) -> Iterator[tuple[int, int, Reading]]:
        """The tokens that some neighbouring words of the query make up."""
        letters = [terms.letters_of(self._pipeline, word) for word in words]
        for begin, end in combinations(range(len(words) + 1), 2):
            opens, closes = has_pieces and begin == 0, has_pieces and end == len(words)
            pieces = {
                terms.piece(letters[begin:end], *open_ends)
                for open_ends in product({False, opens}, {False, closes})
            }
            found = self._with(PIECE, pieces)
            lengths = self._column("length", found)
            yield from ((begin, end, Reading(each.spelling, 0, lengths[each.spelling])) for each in found)
            # These need no transliteration, and so hold for any model, and for an index of format 1.
            cased = {form for joint in " -" for form in _in_any_case(joint.join(words[begin:end]))}
            yield from ((begin, end, reading) for reading in self._exactly(cased))

    def _exactly(self, originals: Iterable[str]) -> list[Reading]:
        query = "SELECT id, 0, length FROM spellings WHERE original = ?"
        return [Reading(*row) for original in originals for row in self._database.execute(query, [original])]

    def _with(self, relation: int, wanted: Iterable[str]) -> set[Reading]:
        found = set()
        for term in wanted:
            test = "term = :term"
            if WILDCARD in term:
                # A wildcard stays inside its word.
                test = "term GLOB :term AND length(term) - length(replace(term, ' ', '')) = :spaces"
            rows = self._database.execute(
                f"SELECT spelling, part FROM terms WHERE relation = {relation} "
                f"AND {test} LIMIT {_MOST_SPELLINGS + 1}",
                {"term": term, "spaces": term.count(" ")},
            ).fetchall()
            if len(rows) > _MOST_SPELLINGS:
                raise CanonError(
                    f"'{term.strip()}' fits over {_MOST_SPELLINGS:,} spellings; add some letters"
                )
            found |= {Reading(*row) for row in rows}
        return found

    def _in_capitals(self, wanted: Iterable[str]) -> set[Reading]:
        """Capitals have no ß, so `MASSE` is both `Maße` and `Masse`."""
        found = self._with(CANONICAL, wanted)
        words = {spelling: terms.words_of(text) for spelling, text in self._column("modern", found).items()}
        return {each for each in found if "".join(words[each.spelling][each.part :][:1]).isupper()}

    def _column(self, name: str, readings: Iterable[Reading]) -> dict:
        return column(self._database, name, readings)

    def _modern_words(self, readings: set[Reading], is_capitalized: bool | None = None) -> Counter[str]:
        """How many tokens have each modern word, in lower case."""
        query = f"SELECT id, modern, {COUNT} FROM spellings WHERE id {IN_LIST}"
        rows = {row[0]: row[1:] for row in self._database.execute(query, [_spellings(readings)])}
        counts = Counter[str]()
        for spelling, part, _ in readings:
            modern, count = rows[spelling]
            for word in terms.words_of(modern)[part : part + 1]:
                if is_capitalized in (None, word[0].isupper()):
                    counts[fold(word)] += count or 0
        return +counts

    def _lemmas(self, word: str, is_capitalized: bool) -> list[str]:
        """A word that is mostly no lemma, such as `ging`, also stands for its lemmas.

        The capital tells the verb `teilen` from the noun in `zu gleichen Teilen`.
        """
        rows = self._database.execute("SELECT lemma FROM lemmas WHERE word = ?", [word])
        if not (others := [lemma for (lemma,) in rows]):
            return [word]
        spellings = self._with(CANONICAL, [word])
        if not (own := spellings & self._with(LEMMA, [word])):
            return others
        # Otherwise `liebe`, typed without its capital, would not find the noun.
        as_lemma, in_all = (self._modern_words(some, is_capitalized).total() for some in (own, spellings))
        return [word] if 2 * as_lemma > in_all or not in_all else [word, *others]


def column(database: sqlite3.Connection, name: str, readings: Iterable[Reading]) -> dict:
    """A column of the table of spellings, by their numbers."""
    return dict(
        database.execute(f"SELECT id, {name} FROM spellings WHERE id {IN_LIST}", [_spellings(readings)])
    )


def _spellings(readings: Iterable[Reading]) -> str:
    return json.dumps(sorted({reading.spelling for reading in readings}))


def _in_any_case(text: str) -> set[str]:
    return {text, text.lower(), text.capitalize()}


def _with_sharp_s(word: str) -> Iterator[str]:
    first, *others = word.split("ss")
    for joints in islice(product(("ss", "ß"), repeat=len(others)), _MOST_SHARP_S_FORMS):
        yield first + "".join(joint + other for joint, other in zip(joints, others, strict=True))
