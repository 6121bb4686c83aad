"""Pairs from the files that editors have: tables, TEI with modern forms, and a text beside its edition."""

import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from canon_fst import formats
from canon_fst.errors import CanonError, warn
from canon_fst.formats.corpus.pairs import Gold, Sentence, read_gold_sentences
from canon_fst.formats.guess import root_of
from canon_fst.formats.xml.selection import Selection
from canon_fst.io.files import InMemory, StrPath, decode, display_name, read_bytes
from canon_fst.model.spelling import Speller
from canon_fst.text.alignment import aligned_words
from canon_fst.text.document import Passage
from canon_fst.text.tokenizer import tokenize

_ORIGINAL = Selection.of("choice/reg", ())
# Below the first share of aligned words two files are not the same text, and below the second only in part.
_SAME_TEXT, _WHOLE_TEXT = 0.3, 0.8
_MOST_CELLS = 4
_ALIKE = str.maketrans("vjyc", "uiik")


def read_pairs_of(path: StrPath | None, encoding: str | None) -> list[Sentence]:
    file = InMemory(display_name(path), b"".join(read_bytes(path)))
    opening = next(decode(file.name, iter([file.content]), encoding), "")
    # A table may begin with a token such as <s>.
    is_xml = opening.lstrip().startswith("<?xml") or root_of(opening).endswith(("TEI", "teiCorpus", "TEI.2"))
    if is_xml:
        return _read_tei(file, encoding)
    if _is_running_text(opening):
        warn(f"{file.name}: is read as a table of pairs, but looks like running text; see --modern")
    return read_gold_sentences(file, encoding)


def _is_running_text(opening: str) -> bool:
    lengths = [len(line.split()) for line in opening.splitlines() if line.strip()]
    has_header = opening.lstrip('"').startswith(("old", "new"))
    return "\t" not in opening and not has_header and 2 * sum(n > _MOST_CELLS for n in lengths) > len(lengths)


def _read_tei(file: InMemory, encoding: str | None) -> list[Sentence]:
    document = formats.read(file, "tei", encoding, _ORIGINAL)
    passages = list(document.passages)
    forms = sorted(form for part in document.parts for form in _given_forms(part.reader()))
    if not forms:
        raise CanonError(
            f"{file.name}: has no <choice> with <orig> and <reg> and no <w norm> to learn from; "
            "if another file has its modern text, name that with --modern"
        )
    sentences: list[Sentence] = []
    for passage in passages:
        owners: list[tuple[int, int, str] | int] = []
        for index, (start, end) in enumerate(passage.places):
            at = bisect_left(forms, (end,)) - 1
            owners.append(forms[at] if at >= 0 and start < forms[at][1] else index)
        golds: list[Gold] = []
        for owner, group in groupby(range(len(owners)), owners.__getitem__):
            indices = list(group)
            words = [passage.words[index] for index in indices]
            if isinstance(owner, int):
                golds.append(_gold(words[0], words[0], owner not in passage.protected))
            else:
                start, end, modern = owner
                is_whole = start <= passage.places[indices[0]][0] and passage.places[indices[-1]][1] <= end
                golds += _golds_in(words, modern) if is_whole else [_open(word) for word in words]
        sentences += _sentences([passage], golds)
    return sentences


def _given_forms(part: Any) -> Iterator[tuple[int, int, str]]:
    """Each element that gives a modern form: its start and end in the file, and that form."""
    for element in part.tree.top.descendants():
        modern = element.get("norm") if element.name == "w" else ""
        if element.name == "choice" and element.elements("orig"):
            modern = "".join(map(part.tree.text_of, element.elements("reg")[:1]))
        if modern.strip():
            yield part.part.offset + element.start, part.part.offset + element.end, " ".join(modern.split())


def _golds_in(words: list[str], modern: str) -> list[Gold]:
    """An element may hold a phrase or a whole line."""
    if len(words) == 1:
        return [_gold(words[0], modern)]
    new = tokenize(modern).words
    return _aligned_golds(words, new, aligned_words(list(map(_folded, words)), list(map(_folded, new))))


def read_aligned(old: StrPath | None, new: StrPath, encoding: str | None, speller: Speller) -> list[Sentence]:
    """Each file may be in any format that `normalize` reads."""
    passages, edition = (list(formats.read(path, None, encoding).passages) for path in (old, new))
    words, modern = ([word for passage in each for word in passage.words] for each in (passages, edition))
    keys = {word: _folded(speller.transliterate(word)) for word in {*words, *modern}}
    golds = _aligned_golds(
        words, modern, aligned_words(*([keys[w] for w in each] for each in (words, modern)))
    )
    kinds = [gold.kind for gold in golds if gold.kind != "punct"]
    share = 1 - kinds.count("open") / len(kinds) if kinds else 0
    cause = f"{display_name(old)}: only {100 * share:.0f} % of its words were found in {display_name(new)}"
    if share < _SAME_TEXT:
        raise CanonError(f"{cause}; is that the same text?")
    if share < _WHOLE_TEXT:
        warn(f"{cause}; the others are not learnt from")
    return list(_sentences(passages, golds))


def _aligned_golds(words: list[str], modern: list[str], counterparts: dict[int, range]) -> list[Gold]:
    """Punctuation is the editor's own, so it neither needs a counterpart nor stands between words."""
    golds = [_open(word) for word in words]
    places = [index for index, gold in enumerate(golds) if gold.kind == "open"]
    for number, index in enumerate(places):
        around = places[max(0, number - 1) : number + 2]
        # Where both neighbours lack a counterpart, a likeness is chance.
        if index in counterparts and sum(each in counterparts for each in around) >= min(2, len(around)):
            span = counterparts[index]
            golds[index] = _gold(words[index], " ".join(modern[span.start : span.stop]))
    return golds


def _folded(word: str) -> str:
    """A word as it is compared. Punctuation is empty."""
    letters = unicodedata.normalize("NFD", word.casefold()).translate(_ALIKE)
    return "".join(filter(str.isalpha, letters))


def _gold(old: str, modern: str, is_given: bool = True) -> Gold:
    if not is_given or not any(map(str.isalpha, old)):
        return _open(old)
    return Gold(unicodedata.normalize("NFC", modern), "word", True)


def _open(old: str) -> Gold:
    return Gold(old, "open" if any(map(str.isalpha, old)) else "punct", False)


def _sentences(passages: Iterable[Passage], golds: list[Gold]) -> Iterator[Sentence]:
    answers = iter(golds)
    for passage in passages:
        for begin, end in passage.sentences():
            yield [(word, next(answers)) for word in passage.words[begin:end]]
