"""What the type labels and the grammar of old prints say about the listed forms."""

import re
from collections.abc import Mapping

from canon_fst.model.lexicon import Kind
from lexicon.forms import PLAIN, Form
from lexicon.labels import Mark, labelled_types
from lm.respelling import printed_spellings

# The lists have `saget` and `lobest` as subjunctives, but old prints mean `sagt` and `lobst`. The e is
# still needed after d and t, and in `atmet`, `rechnet`.
_LONG_VERB_ENDING = re.compile("(?<![dt])(?<![bdfgkpt][mn])(?<!ch[mn])e(t|st|te[mnrs]?|test)$")
# A word of today that is commoner than this stays one, whatever it stood for in the labelled books.
_COMMON_TODAY = 3e-6
_LONGEST_PIECE = 6
# An obsolete spelling is in this many works, and today it is this much rarer than its successor.
_FEWEST_WORKS, _OBSOLETE_SHARE = 8, 0.03


def obsolete_keys(today: Mapping[str, float]) -> set[str]:
    """wordfreq knows no ß, but a word that differs from today's only in that is obsolete anyway."""
    return {
        key
        for key, modern, old, later in printed_spellings()
        if key != modern and old + later >= _FEWEST_WORKS and len(key) > 2 and key.isalpha()
        if key.replace("ß", "ss") == modern
        or today.get(key.casefold(), 0) < _OBSOLETE_SHARE * today.get(modern.casefold(), 0)
    }


def with_labels(forms: Mapping[str, Form], today: Mapping[str, float]) -> tuple[dict[str, Form], set[str]]:
    """The forms with the labels' words added and the old spellings marked, and all old spellings' keys."""
    forms, old = dict(forms), set()
    keys = {word.lower() for word in forms}
    labels = list(labelled_types())
    aimed_at = {first for key, _, senses in labels if (first := senses[0].forms[0].lower()) != key}
    for key, _, senses in labels:
        is_kept = any(form.lower() == key for sense in senses for form in sense.forms)
        if not is_kept and today.get(key.casefold(), 0) * (key in keys) < _COMMON_TODAY:
            old.add(key)
    for word, form in forms.items():
        if not (word[0].islower() and form.lemma.endswith("n") and word != form.lemma):
            continue
        found = _LONG_VERB_ENDING.search(word, max(0, len(word) - len("etest")))
        short = found and forms.get(word[: found.start()] + found[1])
        if short and short.lemma == form.lemma and word.capitalize() not in forms:
            old.add(word)
    for key, _, senses in labels:
        for mark, spellings in senses:
            kind = {Mark.WORD: Kind.WORD, Mark.NAME: Kind.NAME}.get(mark)
            for rank, word in enumerate(spellings if kind else ()):
                is_new = word.lower() not in keys
                is_confirmed = not rank and word in forms and forms[word].kind is Kind.DOUBTFUL
                if kind and PLAIN.fullmatch(word) and (is_new or is_confirmed):
                    lemma = forms[word].lemma if word in forms else word
                    # A second form is only one that editors would allow. A short word that is merely
                    # labelled as right may be a piece of a longer one.
                    is_weak = rank or (
                        word.lower() == key and len(key) <= _LONGEST_PIECE and key not in aimed_at
                    )
                    forms[word] = Form(lemma, Kind.DOUBTFUL if is_weak and kind is Kind.WORD else kind)
                    keys.add(word.lower())
    for word in [word for word in forms if word.lower() in old]:
        del forms[word]
    return forms, old
