"""Speed and memory on whole books: python -m benchmarks.speed CORPORA [TABLE...]

CORPORA/raw holds books as *.gz. Every time is that of a whole process, on the wall clock. Most are the
best of three runs.
"""

import argparse
import filecmp
import gzip
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from benchmarks.tables import Row, chosen, print_table

COMMAND = [sys.executable, "-m", "canon_fst", "normalize"]
# What no normalizer in Python can go below: it only finds the words and looks each one up.
BASELINE = r"""
import functools, re, sys
shortened = functools.cache(lambda word: word.replace("ſ", "s"))
substitute = functools.partial(re.compile("[\\w\u0300-\u036f]+").sub, lambda found: shortened(found[0]))
with open(sys.argv[1], encoding="utf-8") as lines:
    sys.stdout.writelines(map(substitute, lines))
"""
_TIMES, _ROUNDS = 10, 3
_LONG_WORD = re.compile(r"(?<=\b\w{9})\w(?=\w)")


class Usage(NamedTuple):
    seconds: float
    megabytes: float


class Corpus(NamedTuple):
    books: Path
    whole: Path
    words: int


def measured(*command: object) -> Usage:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed")
    return Usage(time.perf_counter() - start, usage.ru_maxrss / 1024 ** (1 + (sys.platform == "darwin")))


def fastest(commands: Mapping[str, Sequence[object]]) -> dict[str, Usage]:
    """They take turns, so that a slow spell of the machine does not fall on one of them alone."""
    rounds = [{name: measured(*command) for name, command in commands.items()} for _ in range(_ROUNDS)]
    return {name: min(usages[name] for usages in rounds) for name in commands}


def core(corpus: Corpus) -> Iterator[Row]:
    sentence = corpus.whole.with_name("sentence.txt")
    sentence.write_text("Jch gieng bey der Thür.\n", "utf-8")
    book = corpus.whole.with_name("whole.xml")
    with corpus.whole.open(encoding="utf-8") as lines, book.open("w", encoding="utf-8") as output:
        output.write("<TEI><text><body><p>")
        output.writelines(escape(line[:-1]) + "<lb/>\n" if line.strip() else "</p>\n<p>" for line in lines)
        output.write("</p></body></text></TEI>")
    runs = fastest(
        {
            "Baseline": [sys.executable, "-c", BASELINE, corpus.whole],
            "One sentence": [*COMMAND, sentence],
            "Text to text": [*COMMAND, corpus.whole],
            "Text to `jsonl`": [*COMMAND, corpus.whole, "--to", "jsonl"],
            "TEI to TEI": [*COMMAND, book],
        }
    )
    baseline, start_up = runs["Baseline"], runs["One sentence"]
    yield "Run", "Seconds", "Times the baseline", "Words/s", "Peak memory, MB"
    for name, (seconds, megabytes) in runs.items():
        speed = "" if seconds == start_up.seconds else f"{round(corpus.words / seconds, -3):,.0f}"
        yield (
            name,
            f"{seconds:.1f}",
            f"{seconds / baseline.seconds:.2f}",
            speed,
            "" if name == "Baseline" else round(megabytes),
        )


def memory(corpus: Corpus) -> Iterator[Row]:
    """Each copy of the books has its long words misspelt in another way, so that new words keep coming."""
    grown = corpus.whole.with_name("grown.txt")
    yield "Million words", "Peak memory, MB", "Words/s"
    for copy in range(_TIMES):
        with corpus.whole.open(encoding="utf-8") as lines, grown.open("a", encoding="utf-8") as output:
            output.writelines(_LONG_WORD.sub("aeinrstuh"[copy - 1], line) if copy else line for line in lines)
        if copy + 1 in (1, 3, _TIMES):
            seconds, megabytes = measured(*COMMAND, grown)
            words = (copy + 1) * corpus.words
            yield f"{words / 1e6:.1f}", round(megabytes), f"{round(words / seconds, -3):,.0f}"
    grown.unlink()


def jobs(corpus: Corpus) -> Iterator[Row]:
    from distributed import LocalCluster

    def run(source: Path, name: str, *options: object) -> tuple[float, Path]:
        outputs = [corpus.whole.with_name(f"{source.stem}-{name}-{number}") for number in range(_ROUNDS)]
        return min((measured(*COMMAND, source, "-o", each, *options).seconds, each) for each in outputs)

    def row(label: str, one: tuple[float, Path], two: tuple[float, Path]) -> Row:
        names = [path.name for path in one[1].glob("[!.]*")] if one[1].is_dir() else [""]
        is_same = all(filecmp.cmp(one[1] / name, two[1] / name, shallow=False) for name in names)
        return label, f"{one[0]:.1f}", f"{two[0]:.1f}", f"{one[0] / two[0]:.2f}", "yes" if is_same else "NO"

    yield "Input", "One process, s", "Two, s", "Speed-up", "Same bytes"
    yield row("One file, `--jobs 2`", run(corpus.whole, "one"), run(corpus.whole, "two", "--jobs", 2))
    alone = run(corpus.books, "one")
    yield row("A folder, `--jobs 2`", alone, run(corpus.books, "two", "--jobs", 2))
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield row(
            "A folder, Dask", alone, run(corpus.books, "dask", "--scheduler", cluster.scheduler_address)
        )
    again = run(corpus.books, "one")[0], run(corpus.books, "two", "--jobs", 2)[0]
    yield "A folder that is up to date", *map("{:.1f}".format, again), "", ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    corpora, tables = chosen(parser, [core, memory, jobs])
    with tempfile.TemporaryDirectory() as scratch:
        whole, words = Path(scratch, "whole.txt"), 0
        with whole.open("wb") as output:
            for path in sorted((corpora / "raw").glob("*.gz")):
                book = gzip.decompress(path.read_bytes())
                words += len(book.split())
                output.write(book + b"\n\n")
        for table in tables:
            print_table(table(Corpus(corpora / "raw", whole, words)))


if __name__ == "__main__":
    main()
