"""What a trained model adds to the default's proposals: the forms and spelling habits of its pairs."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from canon_fst.fst.beam import Beam
from canon_fst.fst.cascade import Archive
from canon_fst.model.folder import MODERN, TRAINED_RULES, Model
from canon_fst.model.language_model import LN_10, load_kenlm
from canon_fst.model.lexicon import Entry, Kind, Lexicon
from canon_fst.model.respelling import Respeller, letter_pairs
from canon_fst.model.rules import read_rules
from canon_fst.model.weights import Features
from canon_fst.normalize.candidates.grammar import with_same_grammar
from canon_fst.normalize.candidates.memory import Memory
from canon_fst.normalize.candidates.scoring import Proposal, add_change, add_found, add_pair_gap
from canon_fst.text.alphabet import BOUNDARY

ANY_WORD = Entry(Kind.WORD, ())
# What stands in for a search cost where an entry or a trained model knows more than rules and lexicon do.
UNLISTED_COST, UNEXPLAINED_COST = 18.0, 10.0
HABITS = "habits.far", "habits.arpa"

_DOMAIN_CUTOFF, _DOMAIN_MARGIN = 32.0, 8.0
# The limits of the search for respellings; see Beam.best.
_GUESSES, _GUESS_WIDTH, _GUESS_SPREAD, _GUESS_MARGIN = 6, 30, 10.0, 6.0
# Beyond these the pair model only repeats that a form is very unlike the edition's.
_NEAR_GAP, _WIDEST_GAP = 4.0, 16.0
# A rule this cheap holds in about half of the places where it can.
_SURE_RULE = 2.0


class Query(NamedTuple):
    spelling: str
    key: str
    case: str
    profile: str
    limits: tuple[int, int] | None
    """The results and width of the search, and None for a word that needs none."""
    weights: Features
    is_recording: bool


class Habits:
    """An n-gram model of the letter pairs in an edition, as a transducer and in KenLM."""

    def __init__(self, transducer: Path, ngrams: Path) -> None:
        self._search, self._ngrams = Beam(Archive(transducer)["respell"]), load_kenlm(ngrams)

    def guesses(self, key: str) -> list[str]:
        hits = self._search.best(key, _GUESSES, _GUESS_WIDTH, _GUESS_SPREAD, _GUESS_MARGIN)
        return [modern for modern, _ in hits if modern]

    def cost(self, key: str, modern: str) -> float:
        return float(-LN_10 * self._ngrams.score(letter_pairs(key, modern).encode()))


class Edition:
    """A model of format 1 has no `standard` pair model and no habits."""

    def __init__(self, model: Model, editors: Archive, lexicon: Lexicon, standard: Respeller | None) -> None:
        self._lexicon, self._standard = lexicon, standard
        self._words = Lexicon(model.archive("domain")["lexicon"], model.file("domain-entries.tsv"))
        self._searches = {
            profile: Beam(editors[model.rules_of(profile)], self._words.machine) for profile in model.profiles
        }
        self.habits = Habits(*map(model.file, HABITS)) if model.has_periods else None
        self._sure_rules = [rule for rule in read_rules(model.file(TRAINED_RULES)) if rule.cost <= _SURE_RULE]
        self._rewritten = lru_cache(1)(self._apply_sure_rules)

    def has_rule(self, key: str, modern: str) -> bool:
        """Whether one of the model's own cheap rules leads from `key` towards `modern`."""
        distance = Levenshtein.distance
        return any(
            distance(key, step) + distance(step, modern) == distance(key, modern)
            for step in self._rewritten(key)
        )

    def _apply_sure_rules(self, key: str) -> list[str]:
        framed = BOUNDARY + key + BOUNDARY
        return [
            key[:start] + rule.new + key[start + len(rule.old) :]
            for rule in self._sure_rules
            if rule.old in key
            for start in range(len(key) + 1)
            if rule.applies(framed, start + 1)
        ]

    def add(self, memory: Memory, query: Query, proposals: list[Proposal]) -> None:
        spelling, key, case, profile, limits, _, _ = query
        edits = self._reached(memory, key, case, profile, *limits) if limits else {}
        guesses = self.habits.guesses(key) if self.habits and limits and profile != MODERN else []
        proposed = {proposal.key for proposal in proposals if proposal.entry}
        remembered = memory.by_key.get(key, ())
        # No context can change the form of a word that has only one, and that the default has never met.
        is_new = not proposals[0].has_entry and self._lexicon.look_up(key)[0] is None
        sole = next(iter(remembered)) if is_new and len(remembered) == 1 else ""
        first_added = len(proposals)
        for modern in dict.fromkeys([*edits, *remembered, *guesses]):
            if modern in proposed:
                continue
            if modern in edits or modern in remembered:
                proposal = self._proposal(memory, query, modern, edits.get(modern), proposals[0])
                proposal.add("memory.only", modern not in edits)
                proposals.append(proposal)
            elif modern != key and ((is_word := self._is_word(memory, modern)) or modern == guesses[0]):
                proposal = self._proposal(memory, query, modern, None, proposals[0])
                proposal.source = "rewrite" if is_word else "unknown"
                proposal.add("habit.only" if is_word else "habit.only.unlisted")
                proposals.append(proposal)
        for proposal in proposals[first_added:]:
            proposal.add("domain.added", proposal.key != sole)
        for proposal in proposals:
            if proposal.source != "unknown":
                proposal.add("memory.sole", proposal.key == sole)
                features = memory.features(spelling, key, proposal.key)
                proposal.is_remembered = "memory.count" in features
                for name, value in features.items():
                    proposal.add(name, value)
        if self.habits and len(proposals) > 1:
            self._weigh(self.habits, key, bool(remembered), proposals)

    def _reached(
        self, memory: Memory, key: str, case: str, profile: str, results: int, width: int
    ) -> dict[str, float]:
        """The modern words of the pairs that the rules reach, and what those rules cost."""
        hits = self._searches[profile].best(
            BOUNDARY + key + case, results, 2 * width, margin=_DOMAIN_MARGIN, cutoff=_DOMAIN_CUTOFF
        )
        return {
            modern: cost - self._words.look_up(modern)[1] for modern, cost in hits if memory.counts[modern]
        }

    def _is_word(self, memory: Memory, modern: str) -> bool:
        entry, _ = self._lexicon.look_up(modern)
        return bool(memory.counts[modern]) or (entry is not None and not entry.is_only_seen)

    def _proposal(
        self, memory: Memory, query: Query, modern: str, edits: float | None, kept: Proposal
    ) -> Proposal:
        key, case = query.key, query.case
        entry, rarity = self._lexicon.look_up(modern)
        is_listed = entry is not None and not entry.is_only_seen
        own = self._words.look_up(modern)[0] if memory.counts[modern] else None
        entry, rarity = own or (entry if is_listed else None), min(rarity, UNLISTED_COST)
        source = "lexicon" if modern == key else "memory" if edits is None else "rewrite"
        proposal = Proposal(modern, modern, source, entry, query.weights, query.is_recording)
        cost = rarity + (UNEXPLAINED_COST if edits is None else edits)
        add_found(proposal, key, case, entry or ANY_WORD, cost, rarity)
        proposal.add("domain.unlisted", not is_listed)
        proposal.add("domain.new_word", own is not None and not is_listed)
        # What the default holds against any change. A pair that was given has answered the pair model.
        if self._standard and modern != key:
            printed, printed_rarity = self._lexicon.look_up(key)
            add_change(proposal, key, case, printed, printed_rarity)
            if modern not in memory.by_key.get(key, ()) and not self.has_rule(key, modern):
                gap = self._standard.cost(key, modern) - self._standard.cost(key, key) + kept.pair_gap
                add_pair_gap(proposal, "listed" if printed and printed.is_word else "change", gap)
        return proposal

    def _weigh(self, habits: Habits, key: str, is_known: bool, proposals: list[Proposal]) -> None:
        costs = {modern: habits.cost(key, modern) for modern in {proposal.key for proposal in proposals}}
        least, name = min(costs.values()), "habit.known." if is_known else "habit.new."
        allowed = set(map(id, with_same_grammar(key, proposals, self._lexicon)))
        for proposal in proposals:
            gap = costs[proposal.key] - least
            proposal.add(name + "gap", min(gap, _WIDEST_GAP))
            proposal.add(name + "near", min(gap, _NEAR_GAP))
            proposal.add(name + "kept", proposal.key == key)
            proposal.add(name + "unlisted", proposal.entry is None)
            # The default's weights for single words know nothing of the new rules, and must not outbid them.
            proposal.add(
                "habit.sure_rule", proposal.entry is not None and proposal.key in self._rewritten(key)
            )
            if id(proposal) not in allowed and not proposal.is_remembered:
                proposal.add("grammar.changed")
