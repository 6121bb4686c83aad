"""The files of a trained OCR model: tables that stay valid whatever the default model becomes."""

import json
from collections.abc import Iterable
from pathlib import Path

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, write_folder_atomically, write_text
from canon_fst.io.tables import Row, read_table
from canon_fst.ocr.channel.confusions import read_confusions, write_confusions
from canon_fst.ocr.channel.knowledge import Knowledge

FORMAT = 1
MANIFEST, CONFUSIONS, WORDS, PAIRS = FILES = "ocr.json", "confusions.tsv", "words.tsv", "neighbours.tsv"
_COMMENT = "Learnt by `canon-fst ocr train`."


def write_folder(target: Path, knowledge: Knowledge) -> None:
    with write_folder_atomically(target, FILES, MANIFEST) as folder:
        write_confusions(folder / CONFUSIONS, knowledge.confusions, _COMMENT)
        _write_counts(folder / WORDS, "word", knowledge.words.items())
        pairs = (("\t".join(pair), count) for pair, count in knowledge.pairs.items())
        _write_counts(folder / PAIRS, "first\tsecond", pairs)
        write_text(folder / MANIFEST, json.dumps({"format": FORMAT}) + "\n")


def _write_counts(path: Path, header: str, counts: Iterable[tuple[str, int]]) -> None:
    # The count comes first, so that no word is taken for a header or a comment.
    rows = [f"{count}\t{cells}\n" for cells, count in sorted(counts, key=lambda item: (-item[1], item[0]))]
    write_text(path, "".join([f"# {_COMMENT}\ncount\t{header}\n", *rows]))


def read_folder(folder: StrPath) -> Knowledge:
    folder = Path(folder)
    try:
        version = json.loads((folder / MANIFEST).read_bytes())["format"]
    except OSError as error:
        raise CanonError(
            f"{folder}: no OCR model here ({MANIFEST}: {error.strerror}); "
            "name a folder that `canon-fst ocr train` wrote, or leave it out to use the default model"
        ) from None
    except (ValueError, KeyError, TypeError):
        raise CanonError(f"{folder}: the model's {MANIFEST} is damaged; train it again") from None
    if version != FORMAT:
        raise CanonError(
            f"{folder}: the OCR model has format {version}, but this release of canon-fst "
            f"reads format {FORMAT}; upgrade canon-fst, or train the model again"
        )
    words = {row["word"]: _count(row) for row in read_table(folder / WORDS, ["count", "word"])}
    pairs = {
        (row["first"], row["second"]): _count(row)
        for row in read_table(folder / PAIRS, ["count", "first", "second"])
    }
    return Knowledge(read_confusions(folder / CONFUSIONS), words, pairs)


def _count(row: Row) -> int:
    return int(min(row.number("count", 1), 1e12))
