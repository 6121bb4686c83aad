"""The cascades: from a key to the modern keys that it may stand for."""

import math
from operator import attrgetter
from typing import NamedTuple

from canon_fst.fst.beam import Beam
from canon_fst.fst.kbest import KBest
from canon_fst.model.folder import MODERN, UPPER_GERMAN, Model
from canon_fst.model.lexicon import Entry, Lexicon
from canon_fst.model.spelling import spelling_of
from canon_fst.model.weights import Features, Tally, read_weights
from canon_fst.normalize.candidates.edition import ANY_WORD, UNEXPLAINED_COST, UNLISTED_COST, Edition, Query
from canon_fst.normalize.candidates.entries import OldWord, OldWords
from canon_fst.normalize.candidates.grammar import needless_endings, with_same_grammar
from canon_fst.normalize.candidates.letters import LetterModels
from canon_fst.normalize.candidates.memory import Memory
from canon_fst.normalize.candidates.scoring import (
    Proposal,
    add_change,
    add_found,
    add_leaving,
    add_pair_gap,
    add_respelt,
    add_strange,
    add_unknown,
    is_infinitive,
)
from canon_fst.text.alphabet import BOUNDARY, LINK, SPLIT, SUFFIX

MARGIN = 5.0
"""A candidate this much dearer than the best one cannot win in any context."""


class _Breadth(NamedTuple):
    """The limits of one search; see Beam.best."""

    results: int
    margin: float
    width: int
    spread: float


class _Breadths(NamedTuple):
    """Only a cheap rule can beat a listed word, and the longer a word is, the fewer neighbours it has."""

    short_unlisted: _Breadth
    long_unlisted: _Breadth
    short_listed: _Breadth
    long_listed: _Breadth


_WIDE = _Breadths(
    short_unlisted=_Breadth(6, MARGIN, 24, 16.0),
    long_unlisted=_Breadth(4, MARGIN, 18, 16.0),
    short_listed=_Breadth(5, MARGIN, 18, 12.0),
    long_listed=_Breadth(4, MARGIN, 12, 9.0),
)
# After 1760 the right word is seldom far off.
_NARROW = _Breadths(
    short_unlisted=_Breadth(4, MARGIN, 18, 16.0),
    long_unlisted=_Breadth(3, 3.5, 14, 14.0),
    short_listed=_Breadth(4, MARGIN, 14, 11.0),
    long_listed=_Breadth(3, 3.5, 8, 7.5),
)
_LONG_UNLISTED_KEY, _LONG_LISTED_KEY = 13, 8
# So that a right candidate that is too dear can still be learnt from.
_TRAINING = _Breadth(10, 9.0, 70, math.inf)
# In modern text an unknown word is a name or a loan far more often than an old spelling.
_MODERN_RESERVE = 9.0
_COMMON_GERMAN, _FOREIGN_ADVANTAGE = 11.0, 1.0
_SUREST_LANGUAGE = 7.0
_SHORTEST_SAFE, _RAREST_SAFE = 8, 14.0
_TELLTALE_CUTOFF, _TELLTALE_WIDTH = 17.0, 6
_LEVENSHTEIN_CUTOFF = 89.0  # Two edits and the dearest word.
_ALTERNATIVES = 10
# Words that sound alike are looked for only if the rules reach no word for less than this.
_POOR, _HOMOPHONES, _PHONETIC_WIDTH = 20.0, 2, 40
# The pair model was learnt from the standard, so it may not veto a dialect's or an edition's rules.
_DIALECT_GAP = 2.0
_SCORE = attrgetter("score")


class Proposer:
    def __init__(self, model: Model, memory: Memory | None = None) -> None:
        self._model, self.memory = model, memory
        self.is_training = False
        """If so, the search is wide and proposals record their features."""
        self.lexicon = Lexicon(model.archive("lexicon")["lexicon"], model.file("entries.tsv"))
        editors = model.archive("editors")
        self._identity = KBest([editors["identity"], self.lexicon.machine])
        self._levenshtein = KBest([editors["levenshtein"], self.lexicon.machine])
        self._sounds: tuple[KBest, Beam] | None = None
        self._searches = {
            name: Beam(editors[model.rules_of(name)], self.lexicon.machine) for name in model.profiles
        }
        weights = read_weights(model.file("weights.tsv"), model.periods)
        self.weights = {profile: weights[model.period_of(profile)] for profile in model.profiles}
        self.letters = LetterModels(model)
        self.old_words = OldWords(model.optional_file("old_words.tsv"))
        self.edition = Edition(model, editors, self.lexicon, self.letters.respeller) if memory else None

    def ranked(self, token: str, word: str, key: str, case: str, profile: str) -> list[Proposal]:
        """The ways to keep or rewrite a word, best first. Two of them may lead to the same form.

        `token` is the word as printed, `word` its transliteration, and `key` its search key.
        """
        weights = self.weights[profile]
        entry: Entry | None
        proposal: Proposal
        entry, cost = self.lexicon.look_up(key)
        proposals = self._kept(word, key, case, entry, cost, weights)
        old_word = None if profile == MODERN else self.old_words.get(key)
        if profile == MODERN:
            for proposal in proposals:
                proposal.score -= _MODERN_RESERVE
        is_searched = old_word is not None or not is_safe(key, entry, cost, profile)
        if is_searched:
            self._add_changes(key, case, profile, entry, cost, old_word, proposals)
        if key[0] == "z" and profile != MODERN:
            self._add_infinitives(key, case, weights, proposals)
        for proposal in proposals:
            if proposal.key != key:
                add_change(proposal, key, case, entry, cost)
            if old_word is not None:
                old_word.add_to(proposal, proposal.key, case)
                proposal.has_entry = True
        if self.memory and self.edition:
            results, _, width, _ = self._breadth(key, False, profile)
            limits = (results, width) if is_searched else None
            query = Query(spelling_of(token), key, case, profile, limits, weights, self.is_training)
            self.edition.add(self.memory, query, proposals)
        if len(proposals) > 1:
            proposals.sort(key=_SCORE)
        return proposals

    def _kept(
        self, word: str, key: str, case: str, entry: Entry | None, cost: float, weights: Features
    ) -> list[Proposal]:
        """The transliteration: as a word of the lexicon, and last as one that it lacks."""
        hits = self._identity.best(BOUNDARY + key + case)
        proposals: list[Proposal] = [self._found(key, case, hit[0], hit[1], weights) for hit in hits]
        if entry is None or entry.is_only_seen or not proposals:
            unknown = Proposal(key, key, "unknown", None, weights, self.is_training)
            german, foreign = self.letters.costs(key)
            add_unknown(unknown, word, case, german, foreign, cost if entry else math.inf)
            proposals.append(unknown)
        return proposals

    def _add_changes(
        self,
        key: str,
        case: str,
        profile: str,
        entry: Entry | None,
        rarity: float,
        old_word: OldWord | None,
        proposals: list[Proposal],
    ) -> None:
        """The candidates of Jurish's three sources, and those of the pair model and the entries."""
        weights, respeller = self.weights[profile], self.letters.respeller
        is_listed = entry is not None and entry.is_word
        proposal: Proposal
        pair_costs: dict[str, float] = {}
        if respeller:
            guesses = [] if is_listed or profile == MODERN else respeller.respellings(key)
            pair_costs = {modern: respeller.cost(key, modern) for modern in dict.fromkeys([*guesses, key])}
            self._weigh_kept(key, case, entry, pair_costs, proposals)
        add_leaving(leaving := Tally(weights), case, entry, rarity)
        changes = self._rewritten(key, case, profile, is_listed, min(map(_SCORE, proposals)) - leaving.score)
        if respeller:
            least = min(pair_costs.values())
            found = [key, *[proposal.key for proposal in changes]]
            others = dict.fromkeys(guesses, "rewrite")
            if guesses and not any(map(_is_near, (*proposals, *changes))):
                others = {modern: "phonetic" for modern, _ in self.homophones(key, _HOMOPHONES)} | others
            others |= dict.fromkeys(old_word.ranks if old_word else (), "entry")
            for modern, source in others.items():
                if modern not in found and (other := self._unexplained(key, case, modern, source, weights)):
                    changes.append(other)
            for proposal in changes:
                gap = (pair_costs.get(proposal.key) or respeller.cost(key, proposal.key)) - least
                if profile == UPPER_GERMAN or (self.edition and self.edition.has_rule(key, proposal.key)):
                    gap = min(gap, _DIALECT_GAP)
                add_pair_gap(proposal, "listed" if is_listed else "change", gap)
            for modern in guesses:
                proposal = Proposal(modern, modern, "unknown", None, weights, self.is_training)
                changes.append(proposal)
                add_respelt(proposal, key, case, pair_costs[modern])
                add_pair_gap(proposal, "respelt", pair_costs[modern] - least)
        proposals += changes
        if not self._model.is_trained:  # Edition weighs this, since conventions differ.
            proposals[:] = with_same_grammar(key, proposals, self.lexicon)
        for proposal in needless_endings(key, proposals) if changes else ():
            if old_word is None or proposal.key not in old_word.ranks:
                proposal.add("ending.needless")

    def _weigh_kept(
        self,
        key: str,
        case: str,
        entry: Entry | None,
        pair_costs: dict[str, float],
        proposals: list[Proposal],
    ) -> None:
        least, letters = min(pair_costs.values()), self.letters
        proposal: Proposal
        for proposal in proposals:
            if proposal.entry is None:
                as_name, as_foreign = letters.name_cost(key) - least, letters.costs(key)[1] - least
                add_strange(proposal, case, entry, as_name, as_foreign, letters.foreign_word_cost(key))
            kind = (
                "unknown"
                if proposal.entry is None
                else "name"
                if entry and not entry.is_only_seen
                else "keep"
            )
            add_pair_gap(proposal, kind, pair_costs[key] - least)

    def _rewritten(self, key: str, case: str, profile: str, is_listed: bool, kept: float) -> list[Proposal]:
        """`kept` is the score that a change has to come close to."""
        weights = self.weights[profile]
        margin: float
        results, margin, width, spread = self._breadth(key, is_listed, profile)
        scale: float = weights["search"]
        cutoff = (kept + margin - weights.get("change", 0.0)) / scale
        hits = self._searches[profile].best(
            BOUNDARY + key + case, results, width, spread, margin / scale, cutoff
        )
        return [
            self._found(key, case, members, cost, weights)
            for members, cost in hits
            if _without_seams(members) != key
        ]

    def _unexplained(
        self, key: str, case: str, modern: str, source: str, weights: Features
    ) -> Proposal | None:
        """A form that the rules did not reach, if the lexicon has it or an entry vouches for it."""
        head = modern[modern.rfind(SPLIT) + 1 :]
        if hits := self._identity.best(BOUNDARY + head + case):
            members, cost = modern.removesuffix(head) + hits[0][0], hits[0][1]
            proposal = self._found(key, case, members, cost + UNEXPLAINED_COST, weights)
            proposal.source = source
        elif source == "entry":
            proposal = Proposal(modern, modern, source, None, weights, self.is_training)
            add_found(proposal, key, case, ANY_WORD, UNLISTED_COST + UNEXPLAINED_COST, UNLISTED_COST)
        else:
            return None
        proposal.add("unexplained." + source)
        return proposal

    def _add_infinitives(self, key: str, case: str, weights: Features, proposals: list[Proposal]) -> None:
        """Old prints join `zu` to any infinitive, so `zugeben` may be two words however common it is."""
        present = {proposal.key for proposal in proposals}
        for joined in [proposal for proposal in proposals if proposal.entry and proposal.key[:2] == "zu"]:
            entry, cost = self.lexicon.look_up(verb := joined.key[2:])
            if (
                (modern := f"zu{SPLIT}{verb}") not in present
                and entry
                and entry.is_word
                and is_infinitive(entry)
            ):
                proposal = self._found(key, case, modern, cost + UNEXPLAINED_COST, weights)
                proposal.add("split.zu_added")
                proposals.append(proposal)
                present.add(modern)

    def _breadth(self, key: str, is_listed: bool, profile: str) -> _Breadth:
        if self.is_training:
            return _TRAINING
        breadths = _NARROW if profile in ("late", MODERN) else _WIDE
        if is_listed:
            return breadths.long_listed if len(key) >= _LONG_LISTED_KEY else breadths.short_listed
        return breadths.long_unlisted if len(key) >= _LONG_UNLISTED_KEY else breadths.short_unlisted

    def _found(self, key: str, case: str, members: str, cost: float, weights: Features) -> Proposal:
        head = modern = members
        if not members.isalpha():
            head = members[max(members.rfind(LINK) + 1, members.rfind(SPLIT) + 1, members.rfind(SUFFIX)) :]
            modern = _without_seams(members)
        entry, rarity = self.lexicon.look_up(head)
        assert entry is not None, "every head has an entry"
        source = "rewrite" if modern != key else "lexicon" if modern == members else "compound"
        proposal = Proposal(modern, members, source, entry, weights, self.is_training)
        add_found(proposal, key, case, entry, cost, rarity)
        return proposal

    def looks_foreign(self, key: str) -> bool:
        """Whether a word that is neither common nor long and listed is spelt more like Latin or French."""
        entry, cost = self.lexicon.look_up(key)
        if entry and entry.is_word and (cost < _COMMON_GERMAN or len(key) >= _LONG_LISTED_KEY):
            return False
        german, foreign = self.letters.costs(key)
        return foreign + _FOREIGN_ADVANTAGE < german

    def foreign_odds(self, key: str, best: Proposal) -> float:
        """The log odds that a word is part of a quotation, from its costs as a German and a foreign word."""
        if not self.letters.knows_foreign_words:
            return 0.0
        german = best.path_cost if best.entry is not None else math.inf
        if (foreign := self.letters.foreign_word_cost(key)) < math.inf:
            return max(-_SUREST_LANGUAGE, min(min(german, UNLISTED_COST) - foreign, _SUREST_LANGUAGE))
        if german < UNLISTED_COST:
            return -_SUREST_LANGUAGE
        german, foreign = self.letters.costs(key)
        return max(-_SUREST_LANGUAGE, min(german - foreign - _FOREIGN_ADVANTAGE, _SUREST_LANGUAGE)) / 2

    def is_telltale(self, key: str, case: str, is_long: bool = False) -> bool:
        """Whether a word is plainly an old spelling of a common word, or if it is long, of two."""
        cutoff = _TELLTALE_CUTOFF * (1 + is_long / 2)
        hits = self._searches["early"].best(BOUNDARY + key + case, 1, _TELLTALE_WIDTH, cutoff=cutoff)
        return bool(hits) and _without_seams(hits[0][0]) != key

    def nearest(self, key: str, case: str) -> list[tuple[str, float]]:
        """The words within two edits, nearest first and then commonest first."""
        return self._levenshtein.best(BOUNDARY + key + case, _ALTERNATIVES, _LEVENSHTEIN_CUTOFF, beam=20)

    def sound(self, key: str) -> str:
        hits = self._phonetic[0].best(key)
        return hits[0][0] if hits else ""

    def homophones(self, key: str, most: int = _ALTERNATIVES) -> list[tuple[str, float]]:
        """The listed words that sound like `key`, commonest first."""
        return self._phonetic[1].best(self.sound(key), most, _PHONETIC_WIDTH)

    @property
    def _phonetic(self) -> tuple[KBest, Beam]:
        if self._sounds is None:
            archive = self._model.archive("phonetic")
            self._sounds = KBest([archive["phonetize"]]), Beam(archive["spell"], self.lexicon.machine)
        return self._sounds


def _without_seams(members: str) -> str:
    return members.replace(LINK, "").replace(SUFFIX, "")


def _is_near(proposal: Proposal) -> bool:
    return proposal.entry is not None and proposal.path_cost < _POOR


def merged(ranked: list[Proposal]) -> list[Proposal]:
    """The forms that can still win, best first: each one's best proposal, with the chances of all."""
    if len(ranked) == 1:
        return ranked
    firsts: dict[str, Proposal] = {}
    proposal: Proposal
    for proposal in ranked:
        first: Proposal = firsts.setdefault(proposal.key, proposal)
        if first is not proposal:
            first.score -= math.log1p(math.exp(first.score - proposal.score))
    forms = sorted(firsts.values(), key=_SCORE)
    limit: float = forms[0].score + MARGIN
    return [proposal for proposal in forms if proposal.score <= limit]


def is_safe(key: str, entry: Entry | None, cost: float, profile: str) -> bool:
    """Appendix A.4: whether a word is its own modern form, with no search.

    Short words, rare words and names may be false friends (`wider`, `Thor`), and have to win on cost.
    """
    if entry is None or entry.is_only_seen:
        return False
    is_plain = entry.is_word and len(key) >= _SHORTEST_SAFE and cost < _RAREST_SAFE
    return profile == MODERN or (is_plain and profile in ("middle", "late"))
