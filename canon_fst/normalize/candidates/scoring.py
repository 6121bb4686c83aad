"""The features by which a word's proposals are weighed against each other."""

import re

from canon_fst.model.lexicon import Entry
from canon_fst.model.weights import Features, Tally
from canon_fst.text.alphabet import ANY_CASE, APOSTROPHE, LETTERS, LINK, LOWER, SPLIT, SUFFIX, UPPER
from canon_fst.text.endings import added_ending, ends_alike

# The lexicon cost below which a word is common, and above which being seen counts for nothing.
_COMMON, _UNSEEN = 11.0, 18.0
# Beyond this the figure is an English word's, not a name's.
_MOST_SEEN = 4.0
# What regular rules cost at most in one word, and what the rarest ones add.
_REGULAR, _FARTHEST = 3.0, 12.0
_SHORT, _LONGEST_NAME = 3, 8
_ACCENT = re.compile("[à-âåç-êì-îò-ôøù-ûýćčěłńřśšźżž]", re.IGNORECASE)
_CASE_NAMES = {LOWER: "lower", UPPER: "upper", ANY_CASE: "first"}
# Beyond these the letter models only repeat that a word is very unlike theirs.
_NEAR_GAP, _WIDEST_GAP = 5.0, 30.0
_INFINITIVES = ("VVINF", "VAINF", "VMINF")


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
        self.path_cost = self.pair_gap = 0.0
        self.is_remembered = self.adds_ending = self.has_entry = False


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
            if members.startswith("zu|"):
                proposal.add("split.zu_infinitive" if is_infinitive(entry) else "split.zu_other")
    if SUFFIX in members:
        proposal.add(action + "suffix")
        proposal.add("suffix:" + members[members.rfind(SUFFIX) :])
        proposal.add(action + "suffix.links", members.count(LINK))
        proposal.add("suffix.length", len(key) / 10)
    elif len(modern) != len(members):
        proposal.add(action + "head_rarity", rarity / 10)
        proposal.add(action + "short_head", len(members) - members.rfind(LINK) <= _SHORT + 2)
        proposal.add(action + "links", len(members) - len(modern))
        proposal.add(action + "short_member", min([len(member) for member in members.split(LINK)]) <= _SHORT)
        proposal.add("compound.length", len(key) / 10)
    else:
        if rarity > _COMMON:
            proposal.add(action + ("rarity_in_upper_case" if case == UPPER else "rarity"), rarity - _COMMON)
        if not is_kept and cost > rarity + _REGULAR:
            # A word that only rare rules reach is a look-alike more often than their costs say.
            proposal.add("far." + _CASE_NAMES[case], min(cost - rarity - _REGULAR, _FARTHEST) / len(key))
    if not entry.is_word:
        proposal.add(f"{action}{entry.kind}")
    capitals: float = entry.capital_share
    if case == LOWER and capitals > 0:
        proposal.add(action + "noun_in_lower_case", capitals)
    elif case == UPPER and capitals < 1:
        proposal.add(action + "other_in_upper_case", 1 - capitals)


def is_infinitive(entry: Entry) -> bool:
    return any(tag in _INFINITIVES for tag, _ in entry.tags)


def add_leaving(tally: Tally, case: str, printed: Entry | None, rarity: float) -> None:
    """For any change of a word that the lexicon has as `printed`, at `rarity`."""
    tally.add(f"from.{'unlisted' if printed is None else printed.kind}.{_CASE_NAMES[case]}")
    if printed is not None and printed.is_word:
        tally.add("from.word.rarity", rarity / 10)


def add_change(proposal: Proposal, key: str, case: str, printed: Entry | None, rarity: float) -> None:
    """For what a change does to the word that was printed."""
    modern, state = proposal.key, "unlisted" if printed is None else printed.kind
    add_leaving(proposal, case, printed, rarity)
    if added_ending(key, modern):
        proposal.adds_ending = True
        proposal.add("ending.added." + state)
    if not ends_alike(key, modern):
        proposal.add("ending.changed." + _CASE_NAMES[case])
    if key[-1] != modern[-1]:
        proposal.add(f"ending:{key[-2:]}>{modern[-2:]}")
    if key[0] != modern[0]:
        proposal.add(f"beginning:{key[0]}>{modern[0]}")


def add_pair_gap(proposal: Proposal, name: str, gap: float) -> None:
    """`gap` is how much more the pair model asks for a proposal than for the word's best respelling."""
    proposal.pair_gap = gap
    proposal.add(name + ".pair_gap", max(-_WIDEST_GAP, min(gap, _WIDEST_GAP)))
    proposal.add(name + ".pair_near", max(0, min(gap, _NEAR_GAP)))


def add_strange(
    proposal: Proposal, case: str, printed: Entry | None, as_name: float, as_foreign: float, listed: float
) -> None:
    """For keeping a word as a name or a foreign one.

    `as_name` and `as_foreign` are what those letter models ask beyond the pair model, and `listed` is
    the word's cost among the foreign words.
    """
    name = "unknown." + _CASE_NAMES[case]
    proposal.add(name + ".as_name", max(-_WIDEST_GAP, min(as_name, _WIDEST_GAP)))
    proposal.add(name + ".as_foreign", max(-_WIDEST_GAP, min(as_foreign, _WIDEST_GAP)))
    proposal.add(name + ".as_either", max(-_NEAR_GAP, min(as_name, as_foreign, _NEAR_GAP)))
    proposal.add("unknown.ending:" + proposal.key[-2:])
    proposal.add(name + ".short", len(proposal.key) <= _SHORT + 1)
    if printed is not None:
        proposal.add(f"{name}.{printed.kind}")
    if listed < _UNSEEN:
        proposal.add(name + ".foreign_word")
        proposal.add("unknown.foreign_word.length", len(proposal.key) / 10)
        proposal.add("unknown.foreign_word.cost", listed / 10)


def add_respelt(proposal: Proposal, key: str, case: str, cost: float) -> None:
    """For a respelling that no lexicon confirms, at its `cost` in the pair model."""
    proposal.path_cost = cost / 2
    proposal.add("respelt." + _CASE_NAMES[case])
    proposal.add("respelt.cost", cost / 10)
    proposal.add("respelt.length", len(key) / 10)
    proposal.add("respelt.short", max(0, _LONGEST_NAME - len(key)))
    proposal.add("respelt.same", proposal.key == key)
    proposal.add("respelt.split", SPLIT in proposal.key)
    proposal.add("respelt.ending:" + proposal.key[-3:])


def add_unknown(proposal: Proposal, word: str, case: str, german: float, foreign: float, seen: float) -> None:
    """For leaving a word as it is, given its cost in the two letter models and in the lexicon."""
    key, name = proposal.key, _CASE_NAMES[case]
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
    tally.add(f"missed.{best.source}.{_CASE_NAMES[case]}")
    tally.add(f"missed.{best.source}.score", best.score / 10)
    tally.add("missed.length", len(key) / 10)
    tally.add("missed.edits", best.path_cost / 10)
    tally.add(f"missed.{best.source}.changed", best.key != key)
    tally.add(f"missed.{best.source}.pair_gap", min(best.pair_gap, _WIDEST_GAP) / 10)
    tally.add(f"missed.{best.source}.edits", best.path_cost / 10)
    tally.add("missed.has_entry", best.has_entry)
    tally.add("missed.compound", best.key != best.members)
    tally.add("missed.short", len(key) <= _SHORT + 1)
    if best.entry is not None and not best.entry.is_word:
        tally.add(f"missed.{best.entry.kind}")
    if best.is_remembered:
        tally.add("missed.remembered")
