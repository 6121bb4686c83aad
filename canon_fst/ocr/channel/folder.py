"""The files of a trained OCR model: tables that stay valid whatever the default model becomes."""

from collections.abc import Iterable
from pathlib import Path

from canon_fst.io.files import StrPath, write_text
from canon_fst.io.store import StoreFormat
from canon_fst.io.tables import Row, read_table
from canon_fst.ocr.channel.confusions import read_confusions, write_confusions
from canon_fst.ocr.channel.knowledge import Knowledge, Replacement

CONFUSIONS, WORDS, PAIRS = "confusions.tsv", "words.tsv", "neighbours.tsv"
# Since format 2.
REPLACEMENTS = "replacements.tsv"
STORE = StoreFormat(
    "OCR model",
    "ocr.json",
    versions=(1, 2),
    remedy="name a folder that `canon-fst ocr train` wrote, or leave it out to use the default model",
    files=(CONFUSIONS, WORDS, PAIRS, REPLACEMENTS),
)
_COMMENT = "Learnt by `canon-fst ocr train`."


def write_folder(target: Path, knowledge: Knowledge) -> None:
    with STORE.writing(target) as folder:
        write_confusions(folder / CONFUSIONS, knowledge.confusions, _COMMENT)
        _write_counts(folder / WORDS, "word", knowledge.words.items())
        pairs = (("\t".join(pair), count) for pair, count in knowledge.pairs.items())
        _write_counts(folder / PAIRS, "first\tsecond", pairs)
        replaced = (
            (f"{chances}\t{read}\t{printed}", times)
            for read, (printed, times, chances) in knowledge.replacements.items()
        )
        _write_counts(folder / REPLACEMENTS, "of\tread\tprinted", replaced)
        STORE.write_manifest(folder, {})


def _write_counts(path: Path, header: str, counts: Iterable[tuple[str, int]]) -> None:
    # The count comes first, so that no word is taken for a header or a comment.
    rows = [f"{count}\t{cells}\n" for cells, count in sorted(counts, key=lambda item: (-item[1], item[0]))]
    write_text(path, "".join([f"# {_COMMENT}\ncount\t{header}\n", *rows]))


def read_folder(folder: StrPath) -> Knowledge:
    folder = Path(folder)
    with STORE.reading(folder) as manifest:
        words = {row["word"]: _count(row) for row in read_table(folder / WORDS, ["count", "word"])}
        pairs = {
            (row["first"], row["second"]): _count(row)
            for row in read_table(folder / PAIRS, ["count", "first", "second"])
        }
        rows = (
            read_table(folder / REPLACEMENTS, ["count", "of", "read", "printed"])
            if manifest["format"] > 1
            else ()
        )
        replacements = {
            row["read"]: Replacement(row["printed"], _count(row), _count(row, "of")) for row in rows
        }
        return Knowledge(read_confusions(folder / CONFUSIONS), words, pairs, replacements)


def _count(row: Row, column: str = "count") -> int:
    return int(min(row.number(column, 1), 1e12))
