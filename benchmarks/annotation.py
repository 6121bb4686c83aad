"""Agreement of --annotate with the DTA's software: python -m benchmarks.annotation CORPORA

CORPORA holds cab-output/*.tsv, with the columns old, modern, lemma and tag. That is a peer's output, errors
included. The tagger's rules were written with an eye on every other book; this measures on the rest.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from benchmarks.tables import Row, print_table
from canon_fst.jobs.loop import Steps
from canon_fst.normalize.annotation import Annotator
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import merge_short, sentence_passage

_TOKENS_A_BOOK = 8000
# For the other words the two have lemmas of different conventions: `d` and `der`, `im` and `in`.
_OPEN_CLASSES = ("NN", "NE", "V", "ADJ", "ADV")


def _sample(book: Path) -> list[list[list[str]]]:
    """Sentences from the middle on, since a book begins with its title and dedication."""
    blocks = book.read_text("utf-8").strip().split("\n\n")
    sentences = [
        [line.split("\t") for line in block.split("\n") if line] for block in blocks[len(blocks) // 2 :]
    ]
    sizes = accumulate(map(len, sentences))
    return [sentence for sentence, size in zip(sentences, sizes, strict=True) if size <= _TOKENS_A_BOOK]


def _plain(lemma: str) -> str:
    """CAB spells as before 1996, and writes a split with an underscore."""
    return lemma.lower().replace("ß", "ss").replace("_", " ")


def agreement(corpora: Path) -> Iterator[Row]:
    steps = Steps(Pipeline(Settings()), annotator=Annotator())
    counts = Counter[tuple[str, str]]()
    for book in sorted((corpora / "cab-output").glob("*.tsv"))[1::2]:
        sentences = _sample(book)
        passages = merge_short(sentence_passage([row[0] for row in sentence]) for sentence in sentences)
        ours = (annotation for passage in passages for annotation in steps.run(passage).annotations)
        theirs = (row for sentence in sentences for row in sentence)
        for (lemma, tag), (old, _, their_lemma, their_tag) in zip(ours, theirs, strict=True):
            is_open, is_same = their_tag.startswith(_OPEN_CLASSES), _plain(lemma) == _plain(their_lemma)
            facts = {
                "words": 1,
                "tag": tag == their_tag,
                "lemma": is_same,
                "open": is_open,
                "open lemma": is_open and is_same,
            }
            for period in ("Before 1750" if book.name < "1750" else "From 1750", "All"):
                counts.update(
                    {(period, name): value for name, value in facts.items() if any(map(str.isalpha, old))}
                )
    yield "Books", "Words", "Same tag, %", "Same lemma, %", "Same lemma in open classes, %"
    for period in ("Before 1750", "From 1750", "All"):
        pairs = ("tag", "words"), ("lemma", "words"), ("open lemma", "open")
        shares = (100 * counts[period, part] / counts[period, whole] for part, whole in pairs)
        yield period, f"{counts[period, 'words']:,}", *map("{:.1f}".format, shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    print_table(agreement(parser.parse_args().corpora))


if __name__ == "__main__":
    main()
