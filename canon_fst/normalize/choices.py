"""What an editor may ask of the result: Swiss spelling, and a verse's syllables kept."""

import re
from functools import lru_cache

from canon_fst.normalize.candidates.analysis import Analyzer
from canon_fst.text.alignment import differences
from canon_fst.text.document import Candidate, Normalized

SPELLINGS = ("de-DE", "de-CH")
_SWISS = str.maketrans({"ß": "ss", "ẞ": "SS"})
_NUCLEUS = re.compile("qu(?=[aeiouäöü])|(ei|ai|au|äu|eu|ie|aa|ee|oo|[aeiouyäöü])")
# After a lone vowel an e marks an umlaut or an old diphthong: `schoen`, `guet`.
_LONE_VOWEL = re.compile("(?<![aeäh])[aouäöü]h?$")
_VOWEL_J = re.compile("^j(?![aeiouäöü])", re.IGNORECASE)
_UNTOUCHED = ("foreign", "editorial", "exception")


def apply_choices(result: Normalized, analyzer: Analyzer, spelling: str, keeps_syllables: bool) -> None:
    transliterate = analyzer.speller.transliterate

    def chosen_form(old: str, candidate: Candidate) -> Candidate:
        text = candidate.text
        if keeps_syllables and text and candidate.source not in (*_UNTOUCHED, "joined"):
            text = with_old_syllables(transliterate(old), text)
        elif keeps_syllables and candidate.source == "exception":
            # A user's list is obeyed. The model's own has other words, such as `jetzt` for `itzund`.
            printed = transliterate(old)
            is_shorter = _syllables(text) < _syllables(_VOWEL_J.sub("i", printed))
            text = printed if is_shorter and analyzer.own_exceptions.get(old, printed) is None else text
        if spelling == "de-CH" and candidate.source != "editorial":
            text = text.translate(_SWISS)
        return candidate if text == candidate.text else candidate._replace(text=text)

    for index, old in enumerate(result.passage.words):
        last = index
        while last + 1 < len(result.chosen) and result.chosen[last + 1].source == "joined":
            last += 1
            old += piece if (piece := result.passage.words[last])[:1].isalpha() else ""
        result.chosen[index] = chosen_form(old, result.chosen[index])
        distinct: dict[str, Candidate] = {}
        for candidate in (chosen_form(old, candidate) for candidate in result.candidates[index]):
            distinct.setdefault(candidate.text, candidate)
        result.candidates[index] = tuple(distinct.values())


def _syllables(word: str) -> int:
    return sum(map(bool, _NUCLEUS.findall(word.lower())))


@lru_cache(100_000)
def with_old_syllables(old: str, modern: str) -> str:
    """`modern` without the changes that add or drop a syllable: `gesaget`, `ew'ge`, `Feur`."""
    if len(old) != len(old.lower()) or len(modern) != len(modern.lower()):
        return modern
    undoings = []
    for start, end, new_start, new_end in differences(old.lower(), modern.lower()):
        was, now = old[start:end], modern[new_start:new_end]
        if not now.strip() and _LONE_VOWEL.search(modern[:new_start].lower()):
            continue
        if was and now.lower() in ("ä", "ö", "ü"):
            continue
        if was and now and was not in "'’":
            # Letters that were respelt stay so; only an e beside them comes or goes.
            was = now.rstrip("eE") + was[len(was.rstrip("eE")) :] if now.rstrip("eE") else now
        growth = _syllables(modern) - _syllables(modern[:new_start] + was + modern[new_end:])
        if growth:
            undoings.append((new_start, new_end, was, growth))
    # In `mauren` → `mauern` the e has only moved.
    if sum(growth for *_, growth in undoings):
        for start, end, was, _ in reversed(undoings):
            modern = modern[:start] + was + modern[end:]
    return modern
