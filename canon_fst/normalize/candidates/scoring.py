"""The features by which a word's proposals are weighed against each other."""

import re

from canon_fst.model.lexicon import Entry
from canon_fst.model.weights import Features, Tally
from canon_fst.text.alphabet import APOSTROPHE, LETTERS, LINK, LOWER, SPLIT, UPPER

# The lexicon cost below which a word is common, and above which being seen counts for nothing.
_COMMON, _UNSEEN = 11.0, 18.0
# Beyond this the figure is an English word's, not a name's.
_MOST_SEEN = 4.0
_SHORT, _LONGEST_NAME = 3, 8
_ACCENT = re.compile("[à-âåç-êì-îò-ôøù-ûýćčěłńřśšźżž]", re.IGNORECASE)
_CASE_NAMES = {LOWER: "lower", UPPER: "upper"}


class Proposal(Tally):
    def __init__(
        self, key: str, members: str, source: str, entry: Entry | None, weights: Features, is_recording: bool
    ) -> None:
        Tally.__init__(self, weights, is_recording)
        self.key, self.source = key, source
        self.members = members
        """The modern key with LINK between the members of a compound."""
        self.entry = entry
        """The lexicon's entry for the last member."""
        self.path_cost, self.is_remembered = 0.0, False


def add_found(proposal: Proposal, key: str, case: str, entry: Entry, cost: float, rarity: float) -> None:
    """For a word or compound that the search found at `cost`. `rarity` is the lexicon cost of its head."""
    modern, members = proposal.key, proposal.members
    is_kept = modern == key
    action = "keep." if is_kept else "change."
    proposal.path_cost = cost
    proposal.add("search", cost)
    proposal.add("word:" + modern)
    if is_kept:
        proposal.add("keep:" + key)
    else:
        proposal.add("change")
        if len(key) <= _SHORT:
            proposal.add("change.short")
        if SPLIT in members:
            proposal.add("change.split")
    if len(modern) != len(members):
        proposal.add(action + "links", len(members) - len(modern))
        proposal.add(action + "short_member", min([len(member) for member in members.split(LINK)]) <= _SHORT)
        proposal.add("compound.length", len(key) / 10)
    elif rarity > _COMMON:
        proposal.add(action + ("rarity_in_upper_case" if case == UPPER else "rarity"), rarity - _COMMON)
    if not entry.is_word:
        proposal.add(f"{action}{entry.kind}")
    capitals: float = entry.capital_share
    if case == LOWER and capitals > 0:
        proposal.add(action + "noun_in_lower_case", capitals)
    elif case == UPPER and capitals < 1:
        proposal.add(action + "other_in_upper_case", 1 - capitals)


def add_unknown(proposal: Proposal, word: str, case: str, german: float, foreign: float, seen: float) -> None:
    """For leaving a word as it is, given its cost in the two letter models and in the lexicon."""
    key, name = proposal.key, _CASE_NAMES.get(case, "first")
    proposal.add("unknown." + name)
    proposal.add("unknown.foreign_letters", foreign)
    proposal.add("unknown.german_letters", german)
    proposal.add("unknown.length", len(key))
    # A weight for each name of the training data would leave the other features nothing to learn.
    if case == LOWER:
        proposal.add("keep:" + key)
    if len(key) > _LONGEST_NAME:
        proposal.add("unknown.long", len(key) - _LONGEST_NAME)
    if seen < _UNSEEN:
        proposal.add("unknown.seen_" + name, min(_MOST_SEEN, _UNSEEN - seen))
    if not word.isascii() and _ACCENT.search(word):
        proposal.add("unknown.accent")
    if key.strip(LETTERS):
        proposal.add("unknown.apostrophe" if APOSTROPHE in key else "unknown.signs")


def add_coverage(tally: Tally, key: str, case: str, best: Proposal) -> None:
    """For the chance that none of a word's candidates is right."""
    tally.add(f"missed.{best.source}.{_CASE_NAMES.get(case, 'first')}")
    tally.add(f"missed.{best.source}.score", best.score / 10)
    tally.add("missed.length", len(key) / 10)
    tally.add("missed.edits", best.path_cost / 10)
    if best.is_remembered:
        tally.add("missed.remembered")
