"""Appendix A.2: ordered letter-to-sound rules and their post-processing."""

from pathlib import Path

import pynini

from canon_fst.fst.strings import Fst, any_of, any_string, repeated, table, text
from canon_fst.io.tables import read_table
from canon_fst.model.rules import CLASSES, Context, Rule, parse_rule
from canon_fst.text.alphabet import BOUNDARY, KEY_LETTERS, LETTERS, LOWER, UPPER

RULES_TABLE = Path(__file__).with_name("phonetization.tsv")

# A sound that has a letter of its own is written as that letter; the rest are IPA.
_VOWEL_SOUNDS = "əɐæåø"
_CONSONANT_SOUNDS = "ʃçχŋʦʧƥʔ"
_LONG = "ː"
_SYMBOLS = KEY_LETTERS + _VOWEL_SOUNDS + _CONSONANT_SOUNDS + _LONG
_CLASSES = {"V": CLASSES["V"] + _VOWEL_SOUNDS + _LONG, "C": CLASSES["C"] + _CONSONANT_SOUNDS}


def read_sound_rules(path: Path = RULES_TABLE) -> list[Rule]:
    rows = read_table(path, ["old", "new", "context"], ["example"])
    return [parse_rule(row, _SYMBOLS, _SYMBOLS, _CLASSES) for row in rows]


def phonetizer(rules: list[Rule]) -> Fst:
    """`theyl` → `tæl`. Each rule is obligatory and reads what the rules above it wrote."""
    anything = any_string(_SYMBOLS + BOUNDARY)
    boundary = table([("", BOUNDARY, 0)])
    stages = [boundary + any_string(KEY_LETTERS) + boundary]
    stages += [
        pynini.cdrewrite(
            table([(rule.old, rule.new, 0)]), _pattern(rule.left), _pattern(rule.right), anything
        )
        for rule in rules
    ]
    stages.append(_without_repeats())
    stages.append(repeated([(BOUNDARY, "", 0), *((symbol, symbol, 0) for symbol in _SYMBOLS)]))
    fst = stages[0]
    for stage in stages[1:]:
        fst = pynini.compose(fst, stage.arcsort()).optimize()
    return fst


def speller(phonetizer: Fst) -> Fst:
    """From sounds to every modern key that has them, with a lexicon role after it."""
    spellings = pynini.compose(any_string(LETTERS), phonetizer).invert()
    return (spellings + table([("", LOWER, 0), ("", UPPER, 0)])).rmepsilon()


def _pattern(context: Context) -> Fst:
    pattern = text("")
    for allowed in context:
        pattern += any_of(allowed)
    return pattern.optimize()


def _without_repeats() -> Fst:
    """A.2.4.8: a run of one sound becomes that sound. The state is the last symbol."""
    labels = [ord(symbol) for symbol in _SYMBOLS + BOUNDARY]
    fst = pynini.Fst()
    fst.add_states(len(labels) + 1)
    fst.set_start(len(labels))
    for state in fst.states():
        fst.set_final(state)
        for target, label in enumerate(labels):
            fst.add_arc(state, pynini.Arc(label, 0 if target == state else label, 0, target))
    return fst
