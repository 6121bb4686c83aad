"""The server under load: python -m benchmarks.load CORPORA

CORPORA holds raw/, a folder of books. One client sends a whole book again and again, and the others send
paragraphs. Every answer is compared with the command line's, and any difference or error fails the run.
"""

import argparse
import json
import random
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import NamedTuple

import psutil

from canon_fst.io.files import read_text

_COMMAND = [sys.executable, "-m", "canon_fst"]
_PARAGRAPHS, _BOOK_CHARACTERS = 300, 1_200_000


class Case(NamedTuple):
    route: str
    media_type: str
    body: bytes
    read: Callable[[bytes], object]
    expected: object


class Tally(NamedTuple):
    seconds: list[float]
    errors: int
    differences: int


def _from_command_line(texts: list[str], suffix: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{number}.{suffix}" for number in range(len(texts))]
        for name, text in zip(names, texts, strict=True):
            Path(folder, name).write_bytes(text.encode())
        (output := Path(folder, "modern")).mkdir()
        paths = [str(Path(folder, name)) for name in names]
        reader = "text" if suffix == "txt" else suffix
        subprocess.run([*_COMMAND, "normalize", *paths, "--from", reader, "-o", str(output)], check=True)
        return [(output / name).read_bytes().decode() for name in names]


def _text_cases(texts: list[str]) -> list[Case]:
    def modern(answer: bytes) -> str:
        # It comes first, and parsing a book's tokens would hold up the other clients' threads.
        return json.loads(answer[: answer.index(b',"tokens":[')] + b"}")["modern"]

    return [
        Case("/api/normalize", "application/json", json.dumps({"text": text}).encode(), modern, expected)
        for text, expected in zip(texts, _from_command_line(texts, "txt"), strict=True)
    ]


def _token_cases(texts: list[str]) -> list[Case]:
    def column(table: str, number: int) -> list[str]:
        return [line.split("\t")[number].replace(" ", "_") for line in table.split("\n") if line]

    lists = ["".join(f"{token}\n" for token in text.split()) + "\n" for text in texts]
    route = "/query?fmt=csv&moot_enabled=0"
    return [
        Case(
            route, "text/plain", tokens.encode(), lambda answer: column(answer.decode(), 2), column(table, 1)
        )
        for tokens, table in zip(lists, _from_command_line(lists, "tsv"), strict=True)
    ]


def _client(port: int, cases: list[Case], seed: int, end: float) -> Tally:
    chance, connection = random.Random(seed), HTTPConnection("127.0.0.1", port, timeout=120)
    seconds, errors, differences = [], 0, 0
    while (start := time.monotonic()) < end:
        case = chance.choice(cases)
        try:
            connection.request("POST", case.route, case.body, {"Content-Type": case.media_type})
            response = connection.getresponse()
            answer = response.read()
        except (OSError, HTTPException):
            connection.close()
            errors += 1
            continue
        seconds.append(time.monotonic() - start)
        errors += response.status != 200
        differences += response.status == 200 and case.read(answer) != case.expected
    return Tally(seconds, errors, differences)


def _row(name: str, tallies: list[Tally], duration: float) -> str:
    times = sorted(1000 * each for tally in tallies for each in tally.seconds)
    p99 = times[int(0.99 * len(times))]
    faults = sum(tally.errors for tally in tallies), sum(tally.differences for tally in tallies)
    return (
        f"| {name} | {len(tallies)} | {len(times):,} | {len(times) / duration:.1f} "
        f"| {statistics.median(times):,.0f} | {p99:,.0f} | {faults[0]} | {faults[1]} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--clients", type=int, default=16, help="at least 2 (default: 16)")
    parser.add_argument("--seconds", type=float, default=30, help="default: 30")
    arguments = parser.parse_args()
    corpus = "".join(
        text for book in sorted((arguments.corpora / "raw").iterdir()) for text in read_text(book)
    )
    paragraphs = [each for each in corpus.split("\n\n") if 200 < len(each) < 1000]
    texts = random.Random(0).sample(paragraphs, _PARAGRAPHS)
    short, long = _text_cases(texts) + _token_cases(texts), _text_cases([corpus[:_BOOK_CHARACTERS]])
    with subprocess.Popen([*_COMMAND, "serve", "--port", "0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            if not (server.stderr and (address := re.search(r":(\d+)/", server.stderr.readline()))):
                sys.exit("the server did not start")
            # The book's worker starts later, and ends with each book.
            front = psutil.Process(server.pid)
            lasting, memory = [front, *front.children()], []
            end = time.monotonic() + arguments.seconds
            with ThreadPoolExecutor(arguments.clients) as threads:
                clients = [
                    threads.submit(_client, int(address[1]), short if number else long, number, end)
                    for number in range(arguments.clients)
                ]
                for _ in range(6):
                    time.sleep(arguments.seconds / 6)
                    memory.append(sum(process.memory_info().rss for process in lasting) / 1e6)
            tallies = [client.result() for client in clients]
        finally:
            server.send_signal(signal.SIGINT)
    words = statistics.mean(len(text.split()) for text in texts)
    print("| Request | Clients | Answers | Per second | Median, ms | p99, ms | Errors | Differences |")
    print("|---|---|---|---|---|---|---|---|")
    print(_row(f"Paragraph of {words:.0f} words", tallies[1:], arguments.seconds))
    print(
        _row(
            f"Book of {len(corpus[:_BOOK_CHARACTERS].split()):,} words", tallies[:1], sum(tallies[0].seconds)
        )
    )
    print(f"\nMemory after each sixth of the run, MB: {', '.join(f'{each:.0f}' for each in memory)}")
    if any(tally.errors or tally.differences for tally in tallies):
        sys.exit("some answers were errors or differed from the command line's")


if __name__ == "__main__":
    main()
