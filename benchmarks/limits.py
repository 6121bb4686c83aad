"""Peak memory on the worst files that the limits allow: python -m benchmarks.limits [--share S] [CASE...]

Where a limit is that of one page or paragraph, the file has three of them. Every file has a sign beyond
U+FFFF in each, with which Python needs four bytes for every character. Exits with 1 if a run fails or takes
more than 2 GB. At full size it takes about an hour, and --share 0.1 shows in minutes which cases are worst.
"""

import argparse
import gzip
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat
from multiprocessing import Process
from pathlib import Path
from typing import NamedTuple

from benchmarks.speed import measured
from canon_fst.formats import limits
from canon_fst.formats.docx.package import MOST_BYTES, MOST_XML_BYTES
from canon_fst.formats.xml.tree import DEEPEST_NESTING

MOST_MEGABYTES = 2048
_WIDE = "\U0001d504"
# Leaves room for what stands around the filling.
_NEARLY = 0.97
_DEPTH = DEEPEST_NESTING - 10
_WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
_LINKS = '<Relationships><Relationship Type="/officeDocument" Target="document.xml"/></Relationships>'

# Gets the share of the limits that is to be used.
Content = Callable[[float], Iterable[str]]


class Case(NamedTuple):
    content: Content
    runs: str
    """Output formats of `normalize`, and `ocr` for `ocr correct`."""
    suffix: str = ".xml"


def _markup(around: str, unit: str, filling: str, longest: int, times: int = 3) -> Content:
    """Each unit is filled up to the limit of items, and an attribute takes it to that of its length."""

    def content(share: float) -> Iterator[str]:
        sample = limits.items_in(unit.format("", filling * 1000)) / 1000
        most = limits.MOST_ON_PAGE if longest == limits.LONGEST_PAGE and times > 1 else limits.MOST_ITEMS
        room = int(share * _NEARLY * longest)
        count = min(int(share * _NEARLY * most / sample), room // len(filling.encode()))
        padding = f'><br pad="{_WIDE}{"x" * (room - count * len(filling.encode()))}"/'
        head, foot = around.split("{}")
        return chain([head], repeat(unit.format(padding, filling * count), times), [foot])

    return content


def _repeated(around: str, filling: str, size: int) -> Content:
    """For files without a limit. `size` is in characters."""
    head, foot = around.split("{}")
    chunk = filling * max(1, 100_000 // len(filling))
    return lambda share: chain([head], repeat(chunk, int(share * size / len(chunk))), [foot])


def _rows(row: str, head: str = "", end: str = "\n") -> Content:
    def content(share: float) -> Iterator[str]:
        count = int(share * _NEARLY * min(limits.MOST_ITEMS // 2, limits.LONGEST_PART // len(row.encode())))
        return chain([head], repeat(row * count + end, 3))

    return content


def _tcf(share: float) -> Iterator[str]:
    count = int(share * _NEARLY * limits.MOST_ITEMS)
    yield "<D-Spin><TextCorpus><tokens>"
    yield from (f'<token ID="{_WIDE}{number:017}">ſo</token>' for number in range(count))
    yield "</tokens><sentences>"
    yield from (f'<sentence tokenIDs="{_WIDE}{number:017}"/>' for number in range(count))
    yield "</sentences></TextCorpus></D-Spin>"


def _tei(filling: str) -> Content:
    return _markup("<TEI><text>{}</text></TEI>", "<p{}>ſo {}</p>", filling, limits.LONGEST_PART)


def _page(unit: str, filling: str) -> Content:
    page = f"<Page{{}}><TextRegion>{unit}</TextRegion></Page>"
    return _markup("<PcGts>{}</PcGts>", page, filling, limits.LONGEST_PAGE)


def _alto(unit: str, filling: str) -> Content:
    return _markup(
        "<alto><Layout>{}</Layout></alto>", f"<Page{{}}>{unit}</Page>", filling, limits.LONGEST_PAGE
    )


def _hocr(prolog: str, filling: str) -> Content:
    page = '<div class="ocr_page"{}><span class="ocr_line">{}</span></div>'
    return _markup(prolog + "<html><body>{}</body></html>", page, filling, limits.LONGEST_PAGE)


def _abbyy(filling: str) -> Content:
    page = "<page{}><par><line><formatting>{}</formatting></line></par></page>"
    return _markup(
        '<document xmlns="http://www.abbyy.com/">{}</document>', page, filling, limits.LONGEST_PAGE
    )


def _docx(unit: str, filling: str) -> Content:
    return _markup(
        f'<document xmlns="{_WORD}">{{}}</document>', f"<p{{}}>{unit}</p>", filling, MOST_XML_BYTES, 1
    )


def _nested(name: str, inner: str) -> str:
    return f"<{name}>" * _DEPTH + inner + f"</{name}>" * _DEPTH


_ATTRIBUTES = "".join(f' a{number}="{number:02}"' for number in range(100))
_READING = "<TextEquiv><Unicode>{}</Unicode></TextEquiv>"
_ALTO_LINE = "<TextBlock><TextLine>{}</TextLine></TextBlock>"
_STRING = '<String CONTENT="ſo"/>'
_METS = (
    '<mets><fileGrp><file><FLocat href="page.xml"/></file></fileGrp>{}</mets>',
    "<structMap{}>{}</structMap>",
)
_SHORT_PAGE = f"<Page>{_ALTO_LINE.format(_STRING)}{'<a/>' * 10_000}</Page>"
_TOKEN = '<token><dipl utf="ſo"/><mod utf="ſo"><pos tag="ADV"/></mod></token>'
_LONG = 40_000_000
CASES = {
    "text-one-line": Case(_repeated(_WIDE + "{}", "ſo ", _LONG // 2), "text tei tcf html ocr", ".txt.gz"),
    "text-one-word": Case(_repeated(_WIDE + "{}", "ſ", _LONG), "text ocr", ".txt"),
    "text-signs": Case(_repeated(_WIDE + "{}", ",", _LONG // 8), "jsonl", ".txt"),
    "text-empty": Case(_repeated("ſo{}ſo", "\n", _LONG), "tei", ".txt"),
    "tsv-long-rows": Case(_repeated("{}", f"ſo\t{_WIDE}{'x' * 15_000_000}\n", 10 * _LONG), "tsv", ".tsv"),
    "tsv-empty": Case(_repeated("ſo\tso{}", "\n", _LONG // 2), "tsv", ".tsv"),
    "conllu-sentence": Case(_rows("1\tſo" + "\t_" * 8 + "\n"), "conllu", ".conllu"),
    "conllu-forms": Case(_rows(f"ſo{_WIDE}\n", "# global.columns = FORM\n"), "conllu", ".conllu"),
    "conllu-comments": Case(_repeated("{}", "#\n\n", _LONG // 2), "conllu", ".conllu"),
    "tei-words": Case(_tei("ſo  "), "tei tei-choice"),
    "tei-sentences": Case(_tei("Ey! "), "tei"),
    "tei-elements": Case(_tei("<lb/> "), "tei"),
    "tei-marked-words": Case(_tei("<hi>ſ</hi> "), "tei"),
    "tei-attributes": Case(_tei(f"<lb{_ATTRIBUTES}/>"), "tei"),
    "tei-nesting": Case(_tei(_nested("hi", "ſo ")), "tei"),
    "tei-no-text": Case(_repeated("<TEI><text>{}</text></TEI>", "<p><pb/></p>", _LONG), "tei"),
    "page-words": Case(_page("<TextLine>{}</TextLine>", f"<Word>{_READING.format('ſo')}</Word>"), "page ocr"),
    "page-one-line": Case(
        _page(f"<TextLine>{_READING.format('Jahrhnndert {}')}</TextLine>", "ſo "), "page ocr"
    ),
    "page-regions": Case(_page("{}", '<TextRegion id="a"/> '), "page"),
    "page-nesting": Case(_page("{}", _nested("TextRegion", _READING.format("ſo"))), "page"),
    "alto-strings": Case(_alto(_ALTO_LINE, _STRING), "alto ocr"),
    "alto-blocks": Case(_alto("{}", _ALTO_LINE.format(_STRING)), "alto"),
    "alto-one-string": Case(_alto(_ALTO_LINE.format('<String CONTENT="{}"/>'), "ſo  "), "alto"),
    "alto-attributes": Case(_alto(_ALTO_LINE, f'<String CONTENT="ſo"{_ATTRIBUTES}/>'), "alto"),
    "alto-little-text": Case(_repeated("<alto>{}</alto>", _SHORT_PAGE, _LONG), "alto"),
    "hocr-words": Case(_hocr('<?xml version="1.0"?>', '<b class="ocrx_word">ſo</b> '), "text ocr"),
    "hocr-html": Case(_hocr("", "<br>\n"), "text"),
    "abbyy-letters": Case(_abbyy('<charParams charConfidence="9">ſ</charParams><charParams/>'), "text ocr"),
    "mets": Case(_markup(*_METS, '<div ORDER="1"/> ', limits.LONGEST_PAGE, 1), "text"),
    "tcf-tokens": Case(_tcf, "tcf"),
    "tcf-text": Case(
        _markup(
            "<D-Spin><TextCorpus>{}</TextCorpus></D-Spin>",
            "<text{}>{}</text>",
            "ſo\n",
            limits.LONGEST_PAGE,
            1,
        ),
        "tcf",
    ),
    "cora-long": Case(_repeated("<text>{}</text>", _TOKEN, _LONG), "tsv"),
    "cora-one-token": Case(
        _markup("<text>{}</text>", "<token{}>{}</token>", '<mod utf="ſ"/>', limits.LONGEST_PART), "tsv"
    ),
    "docx-words": Case(_docx("<r><t>{}</t></r>", "ſo "), "docx docx-tracked", ".docx"),
    "docx-runs": Case(_docx("{}", "<r><t>ſ </t></r>"), "docx-tracked", ".docx"),
    "docx-elements": Case(_docx("<r>{}</r>", "<tab/> "), "docx", ".docx"),
}


def _write(path: Path, case: str, share: float) -> None:
    content = CASES[case].content(share)
    if path.suffix == ".docx":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("_rels/.rels", _LINKS)
            archive.writestr("document.xml", "".join(content))
            archive.writestr("picture", bytes(int(share * _NEARLY * (MOST_BYTES - MOST_XML_BYTES))))
        return
    with (gzip.open if path.suffix == ".gz" else open)(path, "wt", encoding="utf-8") as file:
        file.writelines(content)
    path.with_name("page.xml").write_text(f"<alto>{_ALTO_LINE.format(_STRING)}</alto>", "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"or CASE:RUN; default: {', '.join(CASES)}")
    parser.add_argument("--share", type=float, default=1, metavar="S", help="of each limit (default: 1)")
    parser.add_argument("--method", default="hmm", help="of `normalize` (default: hmm)")
    arguments = parser.parse_args()
    print("| Case | File, MB | Run | Time, s | Memory, MB |\n|---|---|---|---|---|")
    most = 0.0
    for name, _, runs in (each.partition(":") for each in arguments.cases or CASES):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "input" + CASES[name].suffix)
            # In a process of its own, since a child's peak is at least that of its parent.
            writer = Process(target=_write, args=(path, name, arguments.share))
            writer.start()
            writer.join()
            for run in (runs or CASES[name].runs).split():
                job = (
                    ["ocr", "correct"]
                    if run == "ocr"
                    else ["normalize", "--to", run, "--method", arguments.method]
                )
                seconds, megabytes = measured(
                    sys.executable, "-m", "canon_fst", *job, path, "-o", f"{path}.out"
                )
                most, size = max(most, megabytes), path.stat().st_size / 1e6
                print(f"| {name} | {size:.0f} | `{run}` | {seconds:.0f} | {megabytes:.0f} |", flush=True)
    sys.exit(most > MOST_MEGABYTES)


if __name__ == "__main__":
    main()
