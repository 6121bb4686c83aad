"""The open questions of a text, those first that are likely to mend the most places."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from canon_fst.model.lexicon import Lexicon
from canon_fst.model.spelling import recase
from canon_fst.normalize.review.lessons import Edit, Lessons, Match
from canon_fst.normalize.review.questions import Question

# Log odds that an offer is right, from `python -m tools.fit_offers` on the train files of ridges,
# of the Psalms in luther, and of Fleming in genres.
WEIGHTS = {
    "base": -3.6,
    "shared letters": 0.3,
    "record": 1.0,
    "doubt": 0.5,
    "is a candidate": 0.8,
    "makes a word": 2.8,
    "spoils a word": -1.4,
    "further edits": -0.3,
    "edits left out": -0.4,
}
# Beyond a stem's length, more shared letters say nothing more.
_STEM = 8
# An edit of an ending fits thousands of words. Only this many are tried, so that an answer is quick.
_TRIED = 25
_KEPT_TRIALS = 20_000
# An unlikelier offer is not made. A likely one comes straight after the correction that it follows from.
_OFFERED, _LIKELY = 0.1, 0.3
# An editor who prefers another form of a stem wants it throughout, however sure the model is of its own.
_SAME_STEM = 0.35
# The model's doubt about a word in one place counts as much as this many answers in others.
_MODEL_ANSWERS = 3
# Its doubts about a kind of word count as much as this many errors that the editor has found.
_MODEL_ERRORS = 3


class Answer(NamedTuple):
    question: int
    form: str
    is_whole: bool = True
    """Whether all the places of the question have been decided."""


class Offer(NamedTuple):
    form: str
    chance: float
    teacher: int
    """The number of the answer that it follows from."""


class Item(NamedTuple):
    question: int
    offer: Offer | None


class Trial(NamedTuple):
    """A form that corrections of like words suggest."""

    question: int
    form: str
    teacher: int
    features: dict[str, float]
    chance: float


class _Fit(NamedTuple):
    edit: Edit
    match: Match
    teacher: int


class _Kind(NamedTuple):
    is_kept: bool
    is_word: bool
    has_capital: bool
    is_local: bool


class Agenda:
    def __init__(self, questions: Sequence[Question], lexicon: Lexicon) -> None:
        self.questions, self._lessons = questions, Lessons(questions)
        self._doubtful = [number for number, question in enumerate(questions) if question.is_doubtful]

        self._by_reading = defaultdict[tuple[str, str], list[int]](list)
        for number, question in enumerate(questions):
            self._by_reading[_reading(question)].append(number)

        @cache
        def is_word(form: str) -> bool:
            entries = (lexicon.look_up(part)[0] for part in form.split())
            return all(entry is not None and not entry.is_only_seen for entry in entries)

        self._is_word, self._trial = is_word, lru_cache(_KEPT_TRIALS)(self._new_trial)
        self._kind = cache(self._new_kind)

    def after(self, answers: Sequence[Answer]) -> list[Item]:
        """What is left to ask after these answers, which come in the order in which they were given."""
        doubts = {number: self.questions[number].doubt for number in self._doubtful}
        self._learn_from_kinds(answers, doubts)
        offers = self._learn_from_places(answers, doubts)
        for number, form, teacher, _, chance in self.trials(answers):
            if chance > (offers[number].chance if number in offers else _OFFERED):
                offers[number] = Offer(recase(form, self.questions[number].form), chance, teacher)
        for number, offer in offers.items():
            doubts[number] = 1 - (1 - doubts.get(number, self.questions[number].doubt)) * (1 - offer.chance)

        def rank(number: int) -> tuple[bool, float, int]:
            offer = offers.get(number)
            is_fresh = offer is not None and offer.chance > _LIKELY and offer.teacher == len(answers) - 1
            return not is_fresh, -doubts[number] * self.questions[number].size, number

        left = doubts.keys() - {answer.question for answer in answers if answer.is_whole}
        return [Item(number, offers.get(number)) for number in sorted(left, key=rank)]

    def _learn_from_kinds(self, answers: Sequence[Answer], doubts: dict[int, float]) -> None:
        """The unknown words of one book are mostly right, being names, and those of another wrong."""
        expected, found = defaultdict[_Kind, float](float), Counter[_Kind]()
        for number, form, _ in answers:
            question, kind = self.questions[number], self._kind(number)
            if question.is_doubtful:
                expected[kind] += question.doubt
                found[kind] += form.lower() != question.form.lower()
        factors = {
            kind: (found[kind] + _MODEL_ERRORS) / (expected[kind] + _MODEL_ERRORS) for kind in expected
        }
        for number, doubt in doubts.items():
            doubts[number] = min(1, doubt * factors.get(self._kind(number), 1))

    def _new_kind(self, number: int) -> _Kind:
        question = self.questions[number]
        form = question.form.lower()
        return _Kind(
            form == question.plain, self._is_word(form), question.old[:1].isupper(), question.is_local
        )

    def _learn_from_places(self, answers: Sequence[Answer], doubts: dict[int, float]) -> dict[int, Offer]:
        """Answers about a word move the doubts about its other places, and corrections are offered there."""
        given, teachers = Counter[tuple[str, str]](), defaultdict[tuple[str, str], list[int]](list)
        for teacher, answer in enumerate(answers):
            key = _reading(self.questions[answer.question])
            given[key] += 1
            if answer.form.lower() != key[1]:
                teachers[key].append(teacher)
        offers = {}
        for key, count in given.items():
            wrong, weight = teachers[key], _MODEL_ANSWERS + count
            for number in self._by_reading[key]:
                question = self.questions[number]
                if question.is_doubtful:
                    doubts[number] *= _MODEL_ANSWERS / weight
                # The sure places of a word with several forms, such as `das`, are not put in doubt.
                if wrong and (question.is_doubtful or not question.is_local):
                    form = recase(answers[wrong[-1]].form.lower(), question.form)
                    offers[number] = Offer(form, len(wrong) / weight, wrong[-1])
        return offers

    def trials(self, answers: Sequence[Answer]) -> Iterator[Trial]:
        answered = {answer.question for answer in answers if answer.is_whole}
        fits = defaultdict[int, dict[tuple[int, Edit], _Fit]](dict)
        made, possible = defaultdict[Edit, set[int]](set), defaultdict[Edit, set[int]](set)
        for teacher, (number, form, is_whole) in enumerate(answers):
            for edit, matches, fitted in self._lessons.of(number, form) if is_whole else ():
                made[edit].add(number)
                possible[edit] |= answered & fitted
                for match in islice((match for match in matches if match.question not in answered), _TRIED):
                    known = fits[match.question].get((match.start, edit))
                    if known is None or match.shared > known.match.shared:
                        fits[match.question][match.start, edit] = _Fit(edit, match, teacher)
        # How often the editor made each edit, against how often it would have fitted and was not made.
        records = {edit: math.log(len(made[edit]) / (1 + len(possible[edit] - made[edit]))) for edit in made}
        for number, found in fits.items():
            best_first = sorted(found.values(), key=lambda fit: -records[fit.edit] - fit.match.shared)
            for chosen in _combinations(best_first):
                least = min(fit.match.shared for fit in chosen)
                left_out = any(fit.match.shared >= least and _is_apart(fit, chosen) for fit in best_first)
                yield self._trial(number, tuple(chosen), min(records[fit.edit] for fit in chosen), left_out)

    def _new_trial(self, number: int, fits: tuple[_Fit, ...], record: float, left_out: bool) -> Trial:
        question = self.questions[number]
        form = standing = question.form.lower()
        for edit, match, _ in sorted(fits, key=lambda fit: -fit.match.start):
            form = form[: match.start] + edit.right + form[match.start + len(edit.wrong) :]
        form = " ".join(form.split()) or standing
        features = {
            "base": 1,
            "shared letters": min(_STEM, *(fit.match.shared for fit in fits)),
            "record": record,
            "doubt": question.log_doubt,
            "is a candidate": form in map(str.lower, question.rivals),
            "makes a word": self._is_word(form),
            "spoils a word": self._is_word(standing),
            "further edits": len(fits) - 1,
            "edits left out": left_out,
        }
        odds = math.exp(sum(WEIGHTS[name] * value for name, value in features.items()))
        is_same_stem = features["shared letters"] == _STEM and record >= 0 and not left_out
        chance = max(odds / (1 + odds), _SAME_STEM if is_same_stem else 0)
        return Trial(number, form, max(fit.teacher for fit in fits), features, chance)


def _reading(question: Question) -> tuple[str, str]:
    return question.plain, question.form.lower()


def _combinations(fits: list[_Fit]) -> Iterator[list[_Fit]]:
    """Each edit alone, and the best one with more and more of those that do not touch it."""
    yield from ([fit] for fit in fits)
    together = fits[:1]
    for fit in fits[1:]:
        if _is_apart(fit, together):
            yield (together := [*together, fit])


def _is_apart(fit: _Fit, others: list[_Fit]) -> bool:
    return all(_is_before(fit, other) or _is_before(other, fit) for other in others)


def _is_before(one: _Fit, other: _Fit) -> bool:
    return one.match.start + len(one.edit.wrong) < other.match.start


def answers_in(corrections: dict[int, str], numbers: Iterable[list[int]]) -> list[Answer]:
    """Modern forms by token number, as answers to the questions that have these tokens."""
    answers = []
    for question, tokens in enumerate(numbers):
        if forms := [corrections[token] for token in tokens if token in corrections]:
            answers.append(Answer(question, Counter(forms).most_common(1)[0][0], len(forms) == len(tokens)))
    return answers
