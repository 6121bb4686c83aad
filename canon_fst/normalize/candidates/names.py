"""Names that a title gives away: `Herr Meyer` is no `Meier`, and `Frau Roth` is not red."""

import re

import cython

from canon_fst.model.lexicon import Entry, Kind, Lexicon
from canon_fst.normalize.candidates.options import Analysis, Option
from canon_fst.text.alphabet import LOWER, UPPER

TITLES = frozenset({
    "herr", "herrn", "frau", "fräulein", "madame", "monsieur", "doktor", "professor", "graf",
    "grafen", "gräfin", "baron", "baronin", "hofrat", "oberst", "obersten", "major", "hauptmann",
    "lord", "lady", "sir", "miss",
})  # fmt: skip
# A longer word after a title is an office (`Herr Cammerrath`), and so is a common one (`Herr Vatter`).
_LONGEST_NAME, _COMMON = 9, 12.5
# J and V for I and U are the printer's, also in a name.
_PRINTERS_LETTER = re.compile("[jv][^aeiouyäöü]")
_NAME = Entry(Kind.NAME, (("NE", 1),))


def titled_names(analyses: list[Analysis], lexicon: Lexicon) -> dict[int, Analysis]:
    """The places of every word that follows a title somewhere, each with an analysis that leaves it alone."""
    names, found = {}, {}
    index: cython.Py_ssize_t
    analysis: Analysis
    for index in range(len(analyses) - 1):
        analysis = analyses[index]
        name: Analysis = analyses[index + 1]
        if analysis.is_watched and name.is_upper and analysis.best in TITLES and _is_name(name, lexicon):
            options = {name.word: Option(0.0, "name", _NAME, name.key)}
            names[name.word] = Analysis(options, name.word, name.key, UPPER)
    sieve = {name.key_hash for name in names.values()}
    for index, analysis in enumerate(analyses if names else []):
        # Away from its title, `Roth` may well be a colour.
        if analysis.key_hash in sieve and analysis.case != LOWER and analysis.word in names:
            is_titled = index > 0 and analyses[index - 1].best in TITLES
            if is_titled or not _is_common(analysis, lexicon):
                found[index] = names[analysis.word]
    return found


def _is_name(analysis: Analysis, lexicon: Lexicon) -> bool:
    entry, _ = lexicon.look_up(analysis.key)
    if entry and not entry.is_only_seen:
        return entry.kind is Kind.NAME
    is_plain = analysis.key.isalpha() and not _PRINTERS_LETTER.match(analysis.key)
    return is_plain and len(analysis.key) <= _LONGEST_NAME and not _is_common(analysis, lexicon)


def _is_common(analysis: Analysis, lexicon: Lexicon) -> bool:
    entry, cost = lexicon.look_up(analysis.best)
    return entry is not None and entry.is_word and cost < _COMMON
