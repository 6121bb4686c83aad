"""What editors put inside a word: brackets around letters that they supply, and page marks."""

import re

from canon_fst.text.alphabet import MARK_RANGES, character_class

_COMBINING = character_class(*MARK_RANGES)
SMALL_LETTER = "[a-zß-öø-ÿāēīōūũẽĩůſꝛ]"
_SMALL = f"(?:{SMALL_LETTER}|[{_COMBINING}])"
_LATIN = f"[A-Za-zÀ-ɏ{_COMBINING}]"
_PAIRS = ("[]", "⟨⟩", "\u2329\u232a", "\u3008\u3009", "{}")
_OPENERS, _CLOSERS = ("".join(side) for side in zip(*_PAIRS, "()", strict=True))
BAR = "|"
# No word is longer, and putting the marks back takes quadratic time.
_LONGEST_WORD = 200


def _bracketed(inside: str) -> str:
    return "|".join(
        f"{re.escape(opener)}{inside}{re.escape(closer)}" for opener, closer in map(tuple, _PAIRS)
    )


# `[13]`, `[S. 12]`, `[fol. 3v]`, `|13|`, `[/]`, and the editor's `[!]` and `[?]`. None of it is read.
_PAGE = r"(?:[A-Za-z]{1,5}\.? ?)?\d{1,4} ?[a-z]{0,2}(?:[./:,] ?\d{1,4}[a-z]?)?"
NOTE = "(?:" + _bracketed(rf"(?:{_PAGE}|[!?/|-]|\|\||[sſ]ic!?)") + rf"|\|{_PAGE}\|)"
# Round brackets are also those of formulas, so `f(x)` and `sin(x)` do not count.
SUPPLIED = (
    rf"(?!.[sſ]ic\W)(?:{_bracketed(_SMALL + '++')}|(?<=[A-ZÄÖÜ]{{2}})\[[A-ZÄÖÜ]++\]"
    rf"|(?:(?<={_LATIN}{{2}})(?!\([xyz]\))|(?<={_LATIN})(?=.\w\w))\({_SMALL}++\))"
)
SUPPLIED_FIRST = f"(?:{_bracketed(f'(?:[A-ZÄÖÜ]|{_SMALL}){_SMALL}*+')})(?={SMALL_LETTER})"
# Where several words are supplied, a word has only one of the brackets: `Gna[den vnd Her]ren`.
LONE_BRACKET = rf"(?<!\d)(?!.[sſ]ic\W)[\[\]](?={SMALL_LETTER})"

# These are compiled when a marked word first comes, since most texts have none.
_MARK = f"{NOTE}|[{re.escape(_OPENERS + _CLOSERS + BAR)}]"
_EMPTY_PAIR = f"[{re.escape(_OPENERS)}][{re.escape(_CLOSERS)}]"
_LETTER = rf"(?:[^\W\d_]|[{_COMBINING}\ue000-\uf8ff'’⸗-])"
_BARS = rf"\|++(?={SMALL_LETTER})"
_MARKED_WORD = f"(?:{SUPPLIED_FIRST})?{_LETTER}++(?:{_LETTER}|{NOTE}|{SUPPLIED}|{LONE_BRACKET}|{_BARS})*+"
SIGNS = _OPENERS + "]" + BAR
"""A word with marks has one of these."""
_SIGN_SET = frozenset(SIGNS)


def bare(word: str) -> str:
    """`Noth[S. 12]wendi[g]` is `Nothwendig`. What is no word with marks stays as it is."""
    if word.isalpha() or not 1 < len(word) <= _LONGEST_WORD or _SIGN_SET.isdisjoint(word):
        return word
    return re.sub(_MARK, "", word) if re.fullmatch(_MARKED_WORD, word) else word


def marked_alike(modern: str, marked: str) -> str:
    """`und` with the marks of `vn[d]`. Brackets go if no letter is left between them."""
    from canon_fst.text.alignment import cut_by_letters  # Here, so that a text without marks starts quickly.

    parts = cut_by_letters(modern, re.split(_MARK, marked))
    text = "".join(part + mark for part, mark in zip(parts, [*re.findall(_MARK, marked), ""], strict=True))
    return re.sub(_EMPTY_PAIR, "", text)
