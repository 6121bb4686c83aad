"""The cascades: from a key to the modern keys that it may stand for."""

import math
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from canon_fst.fst.kbest import KBest
from canon_fst.model.folder import MODERN, TRAINED, Model
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.lexicon import Entry, Kind, Lexicon
from canon_fst.model.spelling import spelling_of
from canon_fst.model.weights import Features, read_weights
from canon_fst.normalize.candidates.memory import Memory
from canon_fst.normalize.candidates.scoring import Proposal, add_found, add_unknown
from canon_fst.text.alphabet import BOUNDARY, LINK, SPLIT

MARGIN = 4.5
"""A candidate this much dearer than the best one cannot win in any context."""


class _Breadth(NamedTuple):
    """The limits of one search; see KBest.best."""

    results: int
    margin: float
    width: int
    spread: float


# By whether a word is listed and whether it is long. Only a cheap rule can beat a listed word, and the
# longer a word is, the fewer neighbours it has. After 1650 the right word is seldom far off.
_WIDE = {
    (False, False): _Breadth(5, MARGIN, 18, 16.0),
    (False, True): _Breadth(5, MARGIN, 18, 16.0),
    (True, False): _Breadth(5, MARGIN, 18, 11.0),
    (True, True): _Breadth(5, MARGIN, 12, 9.0),
}
_NARROW = {
    (False, False): _Breadth(4, MARGIN, 18, 16.0),
    (False, True): _Breadth(3, 3.5, 14, 14.0),
    (True, False): _Breadth(4, MARGIN, 14, 11.0),
    (True, True): _Breadth(3, 3.5, 8, 7.5),
}
_LONG_UNLISTED_KEY, _LONG_LISTED_KEY = 13, 8
# So that a right candidate that is too dear can still be learnt from.
_TRAINING = _Breadth(10, 9.0, 70, math.inf)
# In modern text an unknown word is a name or a loan far more often than an old spelling.
_MODERN_RESERVE = 6.0
_COMMON_GERMAN, _FOREIGN_ADVANTAGE = 11.0, 1.0
_SHORTEST_SAFE, _RAREST_SAFE = 8, 14.0
_TELLTALE_CUTOFF, _TELLTALE_WIDTH = 17.0, 6
_LEVENSHTEIN_CUTOFF = 89.0  # Two edits and the dearest word.
_ALTERNATIVES = 10
_STEPS = 1_000_000
_SCORE = attrgetter("score")
# What stands in for a search cost where a trained model knows more than rules and lexicon do.
_UNLISTED_COST, _UNEXPLAINED_COST = 18.0, 10.0
_DOMAIN_CUTOFF, _DOMAIN_BEAM = 32.0, 8.0


class Proposer:
    def __init__(self, model: Model, memory: Memory | None = None) -> None:
        self._model, self.memory = model, memory
        self.is_training = False
        """If so, the search is wide and proposals record their features."""
        self.lexicon = Lexicon(model.archive("lexicon")["lexicon"], model.file("entries.tsv"))
        editors = model.archive("editors")
        self._searches = {
            name: KBest([editors[model.period_of(name)], self.lexicon.machine])
            for name in ("identity", "levenshtein", *model.profiles)
        }
        if memory:
            self._domain = Lexicon(model.archive("domain")["lexicon"], model.file("domain-entries.tsv"))
            self._domain_search = KBest([editors[model.periods[0]], self._domain.machine])
        weights = read_weights(model.file("weights.tsv"), model.periods)
        self.weights = {profile: weights[model.period_of(profile)] for profile in model.profiles}
        self._last_scored = "", (0.0, 0.0)
        self._german, self._foreign = (
            load_kenlm(model.file(f"{name}.arpa")) for name in ("german", "foreign")
        )

    def ranked(self, token: str, word: str, key: str, case: str, profile: str) -> list[Proposal]:
        """The ways to keep or rewrite a word, best first.

        `token` is the word as printed, `word` its transliteration, and `key` its search key.
        """
        weights, framed = self.weights[profile], BOUNDARY + key + case
        entry, cost = self.lexicon.look_up(key)
        hits = self._searches["identity"].best(framed)
        proposals: list[Proposal] = [self._found(key, case, hit[0], hit[1], weights) for hit in hits]
        if entry is None or entry.is_only_seen or not proposals:
            unknown = Proposal(key, key, "unknown", None, weights, self.is_training)
            german, foreign = self._letter_costs(key)
            add_unknown(unknown, word, case, german, foreign, cost if entry else math.inf)
            proposals.append(unknown)
        if profile == MODERN:
            for proposal in proposals:
                proposal.score -= _MODERN_RESERVE
        if not is_safe(key, entry, cost, profile):
            kept: float = min(proposals[0].score, proposals[-1].score)
            results, margin, width, spread = self._breadth(key, entry, profile)
            scale: float = weights["search"]
            cutoff = (kept + margin - weights.get("change", 0.0)) / scale
            search = self._searches[profile]
            for members, cost in search.best(framed, results, cutoff, _STEPS, margin / scale, width, spread):
                if members != key and members.replace(LINK, "") != key:
                    proposals.append(self._found(key, case, members, cost, weights))
        if self.memory:
            self._add_memory(self.memory, spelling_of(token), key, case, proposals)
        if len(proposals) > 1:
            proposals.sort(key=_SCORE)
        return proposals

    def _breadth(self, key: str, entry: Entry | None, profile: str) -> _Breadth:
        if self.is_training:
            return _TRAINING
        is_listed = entry is not None and entry.is_word
        is_long = len(key) >= (_LONG_LISTED_KEY if is_listed else _LONG_UNLISTED_KEY)
        return (_WIDE if profile in ("early", TRAINED) else _NARROW)[is_listed, is_long]

    def _found(self, key: str, case: str, members: str, cost: float, weights: Features) -> Proposal:
        head = modern = members
        if not members.isalpha():
            head, modern = (
                members[max(members.rfind(LINK), members.rfind(SPLIT)) + 1 :],
                members.replace(LINK, ""),
            )
        entry, rarity = self.lexicon.look_up(head)
        assert entry is not None, "every head has an entry"
        source = "rewrite" if modern != key else "lexicon" if modern == members else "compound"
        proposal = Proposal(modern, members, source, entry, weights, self.is_training)
        add_found(proposal, key, case, entry, cost, rarity)
        return proposal

    def _add_memory(
        self, memory: Memory, spelling: str, key: str, case: str, proposals: list[Proposal]
    ) -> None:
        """Add the words of the training data that the rules reach, and the forms that this key had there."""
        proposed = {proposal.key for proposal in proposals if proposal.entry}
        results, _, width, _ = self._breadth(key, None, TRAINED)
        hits = self._domain_search.best(
            BOUNDARY + key + case, results, _DOMAIN_CUTOFF, beam=_DOMAIN_BEAM, width=2 * width
        )
        edits = {
            modern: cost - self._domain.look_up(modern)[1] for modern, cost in hits if memory.counts[modern]
        }
        for modern in dict.fromkeys([*edits, *memory.by_key.get(key, ())]):
            if modern not in proposed:
                entry, cost = self.lexicon.look_up(modern)
                is_listed = entry is not None and not entry.is_only_seen
                entry = self._domain.look_up(modern)[0] or (entry if is_listed else None)
                rarity = min(cost, _UNLISTED_COST)
                cost = rarity + edits.get(modern, _UNEXPLAINED_COST)
                source = "lexicon" if modern == key else "rewrite" if modern in edits else "memory"
                proposal = Proposal(modern, modern, source, entry, self.weights[TRAINED], self.is_training)
                add_found(proposal, key, case, entry or Entry(Kind.WORD, ()), cost, rarity)
                proposal.add("domain.unlisted", not is_listed)
                proposal.add("memory.only", modern not in edits)
                proposals.append(proposal)
        for proposal in proposals:
            if proposal.source != "unknown":
                features = memory.features(spelling, key, proposal.key)
                proposal.is_remembered = "memory.count" in features
                for name, value in features.items():
                    proposal.add(name, value)

    def _letter_costs(self, key: str) -> tuple[float, float]:
        """Asked twice in a row for most unknown words."""
        if self._last_scored[0] != key:
            letters = " ".join(key).encode()
            costs = -LN_10 * self._german.score(letters), -LN_10 * self._foreign.score(letters)
            self._last_scored = key, costs
        return self._last_scored[1]

    def looks_foreign(self, key: str) -> bool:
        """Whether a word that is neither common nor long and listed is spelt more like Latin or French."""
        entry, cost = self.lexicon.look_up(key)
        if entry and entry.is_word and (cost < _COMMON_GERMAN or len(key) >= _LONG_LISTED_KEY):
            return False
        german, foreign = self._letter_costs(key)
        return foreign + _FOREIGN_ADVANTAGE < german

    def is_telltale(self, key: str, case: str) -> bool:
        """Whether a word is plainly an old spelling of a common word."""
        hits = self._searches["early"].best(BOUNDARY + key + case, 1, _TELLTALE_CUTOFF, width=_TELLTALE_WIDTH)
        return bool(hits) and hits[0][0] != key

    def nearest(self, key: str, case: str) -> list[tuple[str, float]]:
        """The words within two edits, nearest first and then commonest first."""
        return self._searches["levenshtein"].best(
            BOUNDARY + key + case, _ALTERNATIVES, _LEVENSHTEIN_CUTOFF, beam=20
        )

    def sound(self, key: str) -> str:
        hits = self._phonetic[0].best(key)
        return hits[0][0] if hits else ""

    def homophones(self, key: str) -> list[tuple[str, float]]:
        """The listed words that sound like `key`, commonest first."""
        return self._phonetic[1].best(self.sound(key), _ALTERNATIVES)

    @cached_property
    def _phonetic(self) -> tuple[KBest, KBest]:
        archive = self._model.archive("phonetic")
        return KBest([archive["phonetize"]]), KBest([archive["spell"], self.lexicon.machine])


def is_safe(key: str, entry: Entry | None, cost: float, profile: str) -> bool:
    """Appendix A.4: whether a word is its own modern form, with no search.

    Short words, rare words and names may be false friends (`wider`, `Thor`), and have to win on cost.
    """
    if entry is None or entry.is_only_seen:
        return False
    is_plain = entry.is_word and len(key) >= _SHORTEST_SAFE and cost < _RAREST_SAFE
    return profile == MODERN or (is_plain and profile in ("middle", "late"))
