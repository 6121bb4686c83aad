"""Running text to tokens and sentences."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import compress

import cython
from cython.cimports.cpython.unicode import PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ

from canon_fst.text.alphabet import APOSTROPHES, ILLEGIBLE_SIGNS, MARK_RANGES, character_class
from canon_fst.text.document import Passage
from canon_fst.text.marks import LONE_BRACKET, NOTE, SIGNS, SMALL_LETTER, SUPPLIED, SUPPLIED_FIRST

HYPHENS = "-¬⸗=\u00ad\u2010"
_LETTERS = f"[\\w{character_class(*MARK_RANGES)}\ue000-\uf8ff{ILLEGIBLE_SIGNS}]++"
_NEW_LINE = r"(?:\r\n?|\n)"
# Scribes repeat the hyphen on the next line, and printers begin each line of a quotation with its mark.
_REPEATED = f'(?:(?:[„“”"»«] ?|,,|[{HYPHENS}])(?={SMALL_LETTER}))?+'
_BREAK = f"[{HYPHENS}][ \t]*+{_NEW_LINE}[ \t\f]*+{_REPEATED}"
# In `Ein- und Ausgang` the hyphen stands for a missing member, also at the end of a line.
CONJUNCTION = r"(?:[uv]nn?d|[uv]ñ|[uv]n[\u0303\u0304]|odd?er|bzw|[sſ]owie)(?!\w)|u\."
ADDRESS = r"(?:https?://|www\.)[^\s<>\"]*[^\s<>\".,;:!?)]|[\w.+-]{1,64}+@[\w-]{1,63}\.[\w.-]{0,200}\w"
_JOINT = f"{_BREAK}(?!{CONJUNCTION})|[{APOSTROPHES}?⸗\u00ad\u2010-]|=(?=[A-ZÄÖÜ][a-zäöüſ])"
_WORD = f"{_LETTERS}(?:(?:{_JOINT}){_LETTERS})*+"
_TOKEN = re.compile(f"{_WORD}|&c\\b|\\S")
_TOKEN_OR_ADDRESS = re.compile(f"{ADDRESS}|{_TOKEN.pattern}")
_NEAR_MARK = re.compile(f"(?:[{HYPHENS}]\\s*+)?+[{re.escape(SIGNS)}]\\S")
_FIRST_SIGNS = SIGNS.translate(str.maketrans("", "", "(]|"))
_BROKEN = re.compile(f"{_BREAK}(?=(.))")
# `Zuk-ker` is `Zucker`, but `Ak-kord` and `Musik-kenner` keep their kk. The lexicon decides the other cases.
_BROKEN_CK = re.compile(
    f"(?<=[aeiouäöü\u0308\u0364])k{_BREAK}"
    r"(?=k(?:e[lr]?(?:[nmst]|[sſ]t|nd|ung|ei|in)?|ig|ung)(?:e[mnrs]?)?\b)"
)
# A drop capital that a transcription or an OCR engine gave a line of its own. O is a word, I, V and X count.
_DROP_CAPITAL = re.compile(f"\n\r?\n([A-HJ-NP-UWYZÄÖÜ]){_NEW_LINE}(?=[a-zäöüſ])")
# An apostrophe after a word marks an elision, as in `hab' ich`, unless it closes a quotation.
_SINGLE_QUOTES = frozenset("'’‚‘")
_CLITICS = frozenset(["s", "ſ", "S", "n", "ne", "nen", "nem", "ner", "m"])
_LONGEST_QUOTATION = 400
# A stop before a capital, or an empty line.
_SENTENCE_END = re.compile(
    r"""[.!?\r\n](?:(?<=[.!?])["'’“”«»)]*+(?=\s++["„“»«(]?[A-ZÄÖÜ])|(?:(?<=\r)\n?+|(?<=\n))[ \t]*+[\r\n])"""
)
# A stop after an initial, an ordinal or one of these ends no sentence.
_ABBREVIATION = re.compile(
    r"\w[\u0300-\u036f]?|\d\d|[IVX]{2,5}|St|Dr|Hrn?|Frl?|N[ro]|Num|Prof|[CcKk]ap|Joh|Matth|Luc|Marc|Cor"
    r"|P[sſ]|[Hh]eil|[Hh]l|bzw|Ew|S[er]|Mr|Mad|Bd|Th|Tit|[Ll]ib|Art|Fig|Tab|pag|[Ff]ol|geb|[sſ]el|[sſ]og"
    r"|Churf|Hochf|[Kk]a[iy][sſ]erl"
    # Hardly a word ends like `Königl.`, `Fürſtl.`, `Durchl.` and `vgl.`
    r"|.*(?:[bdfgkmnpsſtz]|ch)l"
)


def tokenize(text: str, offset: int = 0) -> Passage:
    words, starts, ends = find_tokens(text)
    return Passage(words, starts, ends, find_sentence_ends(text, words, ends), text, offset, True)


def find_tokens(text: str) -> tuple[list[str], list[int], list[int]]:
    """The tokens as they are looked up, their starts and their ends."""
    words, starts, ends = _scan(text)
    # A seam is a token that is one word with the next.
    capitals = _DROP_CAPITAL.finditer("\n\n" + text)
    seams = {bisect_left(starts, capital.start(1) - 2) for capital in capitals}
    if "'" in text or "’" in text:
        seams.update(_elisions(words, starts, ends))
    if not seams:
        return words, starts, ends
    for index in sorted(seams, reverse=True):
        words[index], ends[index] = words[index] + words[index + 1], ends[index + 1]
    kept = [True] * len(words)
    for index in seams:
        kept[index + 1] = False
    return list(compress(words, kept)), list(compress(starts, kept)), list(compress(ends, kept))


@cython.boundscheck(False)
@cython.wraparound(False)
def _scan(text: str) -> tuple[list[str], list[int], list[int]]:
    """What the token pattern finds. It is slow, so plain words and common marks are taken without it."""
    has_address: cython.bint = "@" in text or "://" in text or "www." in text
    search = (_TOKEN_OR_ADDRESS if has_address else _TOKEN).search
    words, starts, ends = [], [], []
    start: cython.Py_ssize_t = 0
    end: cython.Py_ssize_t
    size: cython.Py_ssize_t = len(text)
    kind: cython.int = PyUnicode_KIND(text)
    data: cython.p_void = PyUnicode_DATA(text)
    while start < size:
        sign: cython.Py_UCS4 = PyUnicode_READ(kind, data, start)
        if sign.isspace():
            start += 1
            continue
        end = start
        while "a" <= sign <= "z" or (sign != " " and (sign.isalpha() or sign == "\u0364")):
            end += 1
            sign = PyUnicode_READ(kind, data, end)  # A string ends in a zero.
        if not has_address and sign in " \n\r,./;:!":
            end += end == start
            word = text[start:end]
        else:
            token = search(text, start)
            assert token is not None, "any sign is a token"
            word, end = token[0] if token[0].isprintable() else mend(token[0]), token.end()
            if end < len(text) and text[end] not in " \n\r,./;:!":
                word, end = _marked_word(text, start, end) or (word, end)
        words.append(word)
        starts.append(start)
        ends.append(end)
        start = end
    return words, starts, ends


def _marked_word(text: str, start: int, end: int) -> tuple[str, int] | None:
    """The word and its end, if an editor's marks make it longer than the plain token."""
    if not (text[start] in _FIRST_SIGNS or (text[start].isalpha() and _NEAR_MARK.match(text, end))):
        return None
    word, broken_at_note = _marked_patterns()
    if (found := word.match(text, start)) and found.end() > end:
        return mend(broken_at_note.sub(r"\1", found[0])), found.end()
    return None


@cache
def _marked_patterns() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """They take long to compile, and most texts never need them."""
    hyphen = f"(?:{_BREAK}|[{HYPHENS}] ?)"
    # A page mark stands between two letters, or after the hyphen of a word that is broken over the pages.
    note = f"(?<!\\d)(?:{NOTE}|{hyphen}{NOTE}[ \t]*+{_NEW_LINE}?(?!{CONJUNCTION}))(?={SMALL_LETTER})"
    more = f"(?:{_JOINT}|{note}){_LETTERS}|(?<!\\d){SUPPLIED}(?:{_LETTERS})?+|{LONE_BRACKET}{_LETTERS}"
    return re.compile(f"(?:{SUPPLIED_FIRST})?+{_LETTERS}(?:{more})*+"), re.compile(f"{hyphen}({NOTE})\\s*")


def _elisions(words: list[str], starts: list[int], ends: list[int]) -> Iterator[int]:
    """The tokens that form one word with the next, because one of the two is an apostrophe."""
    quoted_until = -1
    for index in [index for index, word in enumerate(words) if len(word) == 1 and word in _SINGLE_QUOTES]:
        is_apostrophe = words[index] in APOSTROPHES
        follows = index > 0 and ends[index - 1] == starts[index]
        precedes = (
            index + 1 < len(words) and ends[index] == starts[index + 1] and words[index + 1][0].isalpha()
        )
        if precedes and is_apostrophe and words[index + 1] in _CLITICS:
            yield index
        elif precedes:
            quoted_until = ends[index] + _LONGEST_QUOTATION
        elif starts[index] < quoted_until:
            quoted_until = -1
        elif follows and is_apostrophe and words[index - 1][0].isalpha():
            yield index - 1


@cython.boundscheck(False)
@cython.wraparound(False)
def find_sentence_ends(text: str, words: list[str], ends: list[int]) -> list[int]:
    """For each sentence end, the number of tokens before it. Neither a virgule nor a verse ends one."""
    found = {len(words)}
    position: cython.Py_ssize_t = 0
    size: cython.Py_ssize_t = len(text)
    kind: cython.int = PyUnicode_KIND(text)
    data: cython.p_void = PyUnicode_DATA(text)
    while position < size:
        sign: cython.Py_UCS4 = PyUnicode_READ(kind, data, position)
        position += 1
        if sign not in ".!?\r\n":
            continue
        # Most line ends are ruled out without the pattern, which is slow.
        may_end = sign in ".!?" or (position < size and text[position].isspace())
        if not may_end or not (stop := _SENTENCE_END.match(text, position - 1)):
            continue
        position = stop.end()
        before = bisect_right(ends, stop.end())
        is_dotted_word = stop[0] == "." and before > 1 and ends[before - 2] == stop.start()
        if not (is_dotted_word and _ABBREVIATION.fullmatch(words[before - 2])):
            found.add(before)
    return sorted(found - {0})


def mend(word: str) -> str:
    """`Wiſſen-⏎ſchaft` loses its hyphen, and `Sachſen-⏎Weimar` keeps it."""
    keeps_capitals = word.isupper()

    def join(found: re.Match[str]) -> str:
        is_new_word = (found[1].isupper() and not keeps_capitals) or not found[1].isalpha()
        return "-" if is_new_word or found.string[found.start() - 1].isdigit() else ""

    return _BROKEN.sub(join, _BROKEN_CK.sub("c", word) if "k" in word else word).replace("\u00ad", "") or word
