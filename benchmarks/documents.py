"""Time and peak memory for a generated book and for ten times that book: python -m benchmarks.documents"""

import argparse
import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.speed import COMMAND, measured

_WORDS = "und die der ſie bey Theil ſeyn Thür Waſſer gethan Freyheit daß nicht wohl Muth iſt ein Haus gieng"
_WORDS_IN_LINE = 10
_LINES_IN_PARAGRAPH = 10

Lines = list[list[str]]


def _text(lines: Lines) -> str:
    return "".join(" ".join(line) + "\n" for line in lines) + "\n"


def _tei(lines: Lines) -> str:
    marked = (f"<hi>{first}</hi> {' '.join(rest)}<lb/>\n" for first, *rest in lines)
    return f"<p>{''.join(marked)}<note>Eine Note.</note></p>\n"


def _page(lines: Lines) -> str:
    def reading(text: str) -> str:
        return f'<Coords points="0,0 9,9"/><TextEquiv><Unicode>{text}</Unicode></TextEquiv>'

    def text_line(line: list[str]) -> str:
        words = "".join(f"<Word>{reading(word)}</Word>" for word in line)
        return f"<TextLine>{words}{reading(' '.join(line))}</TextLine>\n"

    return f"<Page><TextRegion>{''.join(map(text_line, lines))}</TextRegion></Page>"


def _alto(lines: Lines) -> str:
    strings = ("".join(f'<String HPOS="0" VPOS="0" CONTENT="{word}"/>' for word in line) for line in lines)
    content = "".join(f"<TextLine>{each}</TextLine>\n" for each in strings)
    return f"<Page><TextBlock>{content}</TextBlock></Page>"


def _conllu(lines: Lines) -> str:
    rest = "\t_" * 8 + "\n"
    return "".join("".join(f"{n}\t{word}{rest}" for n, word in enumerate(line, 1)) + "\n" for line in lines)


# Opening, paragraph and closing.
_FORMATS: dict[str, tuple[str, Callable[[Lines], str], str]] = {
    "text": ("", _text, ""),
    "tei": ("<TEI><text><body>", _tei, "</body></text></TEI>"),
    "page": ("<PcGts>", _page, "</PcGts>"),
    "alto": ("<alto><Layout>", _alto, "</Layout></alto>"),
    "conllu": ("", _conllu, ""),
}


def _document(format_name: str, word_count: int) -> Iterator[str]:
    opening, paragraph, closing = _FORMATS[format_name]
    chance, words = random.Random(0), _WORDS.split()
    yield opening
    for _ in range(word_count // (_WORDS_IN_LINE * _LINES_IN_PARAGRAPH)):
        lines = [chance.choices(words, k=_WORDS_IN_LINE) for _ in range(_LINES_IN_PARAGRAPH)]
        for line in lines[::2]:
            line[-1] += "."
        yield paragraph(lines)
    yield closing


def _measure(format_name: str, word_count: int) -> tuple[float, float, float]:
    """The file's megabytes, and seconds and peak megabytes of one run."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book")
        with path.open("w", encoding="utf-8") as file:
            file.writelines(_document(format_name, word_count))
        return path.stat().st_size / 1e6, *measured(*COMMAND, path, "-o", f"{path}.out")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--words", type=int, default=100_000, help="in one book (default: 100000)")
    parser.add_argument("--format", action="append", choices=_FORMATS, help="default: all")
    arguments = parser.parse_args()
    print("| Format | File, MB | Time, s | Ratio | Memory, MB | Ratio |\n|---|---|---|---|---|---|")
    for name in arguments.format or _FORMATS:
        (size, time, memory), (size10, time10, memory10) = (
            _measure(name, factor * arguments.words) for factor in (1, 10)
        )
        print(
            f"| `{name}` | {size:.1f} → {size10:.1f} | {time:.1f} → {time10:.1f} | {time10 / time:.1f} "
            f"| {memory:.0f} → {memory10:.0f} | {memory10 / memory:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
