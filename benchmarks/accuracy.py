"""How many words `normalize` gets right: python -m benchmarks.accuracy CORPORA [TABLE...]

CORPORA holds NAME/dev/*.tsv and NAME/train/*.tsv for each corpus, and modern/klexikon.txt.gz.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.tables import Row, chosen, print_table
from canon_fst import formats
from canon_fst.formats.corpus.pairs import read_gold, read_gold_sentences
from canon_fst.normalize.candidates.analysis import METHODS
from canon_fst.normalize.evaluation import measures, outcomes
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.training.tokens import NEUTRAL
from canon_fst.training.trainer import train
from canon_fst.training.types import Corpus

DEFAULT_CORPORA = ("prints", "editions", "genres", "baroque", "luther", "ridges")
_HARD_CORPORA = ("prints", "baroque", "luther", "ridges")
_LEFT_OUT = ("open", "join", "split")
CURVE = (100, 300, 1000, 3000, 10_000)


class Scored(NamedTuple):
    confidence: float
    is_right: bool
    is_cased_right: bool
    is_kept: bool


@cache
def dev(corpora: Path, name: str) -> Corpus:
    return [part for path in sorted((corpora / name / "dev").glob("*.tsv")) for part in read_gold(path)]


def score(pipeline: Pipeline, corpus: Corpus) -> list[Scored]:
    scored = []
    for passage, answers in corpus:
        result = pipeline.run(passage)
        for gold, (text, _, _), confidence in zip(answers, result.chosen, result.confidences, strict=True):
            if gold.is_scored:
                is_right = text.lower() in map(str.lower, gold.forms)
                scored.append(Scored(confidence, is_right, text in gold.forms, gold.kind == "kept"))
    return scored


def percent(values: Iterable[float]) -> str:
    listed = list(values)
    return f"{100 * sum(listed) / len(listed):.2f}" if listed else ""


def caseless(pipeline: Pipeline, corpus: Corpus) -> str:
    return percent(token.is_right for token in score(pipeline, corpus))


def default(corpora: Path) -> Iterator[Row]:
    yield (
        "Corpus",
        "Words",
        "Left out",
        "Caseless",
        "Cased",
        "Kept",
        "Mean confidence",
        "Errors in the least confident 5 %",
    )
    for name in DEFAULT_CORPORA:
        tokens = sorted(score(Pipeline(Settings()), dev(corpora, name)), key=lambda token: token.confidence)
        yield (
            name,
            len(tokens),
            sum(gold.kind in _LEFT_OUT for _, answers in dev(corpora, name) for gold in answers)
            if name != "prints"
            else "",
            percent(token.is_right for token in tokens),
            percent(token.is_cased_right for token in tokens),
            percent(token.is_cased_right for token in tokens if token.is_kept),
            percent(token.confidence for token in tokens),
            percent(rank < 0.05 * len(tokens) for rank, token in enumerate(tokens) if not token.is_right),
        )


def centuries(corpora: Path) -> Iterator[Row]:
    yield "Prints of", "Words", "Caseless", "Cased"
    pipeline = Pipeline(Settings())
    for century in ("16", "17", "18"):
        paths = sorted((corpora / "prints" / "dev").glob(f"{century}*.tsv"))
        tokens = score(pipeline, [part for path in paths for part in read_gold(path)])
        yield (
            f"{century}00s",
            len(tokens),
            percent(t.is_right for t in tokens),
            percent(t.is_cased_right for t in tokens),
        )


def modern(corpora: Path) -> Iterator[Row]:
    pipeline = Pipeline(Settings())
    results = map(pipeline.run, formats.read(corpora / "modern" / "klexikon.txt.gz", "text", None).passages)
    pairs = (pair for result in results for pair in zip(result.passage.words, result.chosen, strict=True))
    changed = [word != form.text for word, form in pairs if word[0].isalpha()]
    yield "Words", "Changed", "%"
    yield len(changed), sum(changed), f"{100 * sum(changed) / len(changed):.3f}"


def methods(corpora: Path) -> Iterator[Row]:
    yield "Method", *_HARD_CORPORA, "Type F on prints", "Token F on prints"
    for method in METHODS:
        pipeline = Pipeline(Settings(method=method))
        figures = [measures(outcomes(pipeline, dev(corpora, name))) for name in _HARD_CORPORA]
        yield (
            method,
            *map(
                "{:.2f}".format,
                [*(each["caseless"] for each in figures), figures[0]["type_f"], figures[0]["token_f"]],
            ),
        )


def without_reranker(pipeline: Pipeline) -> Pipeline:
    pipeline.reranker = dict.fromkeys(pipeline.reranker, NEUTRAL)
    return pipeline


def without_weights(pipeline: Pipeline, is_dropped: Callable[[str], bool]) -> Pipeline:
    pipeline.analyzer.common = None
    for weights in (*pipeline.analyzer.proposer.weights.values(), *pipeline.reranker.values()):
        for name in list(filter(is_dropped, weights)):
            del weights[name]
    return pipeline


def components(corpora: Path) -> Iterator[Row]:
    yield "Default model", *DEFAULT_CORPORA
    variants = {
        "Whole": Pipeline(Settings()),
        "Without the reranker": without_reranker(Pipeline(Settings())),
        "Without weights for single words": without_weights(Pipeline(Settings()), lambda name: ":" in name),
        "One profile (`middle`) for all": Pipeline(Settings(profile="middle")),
    }
    for label, pipeline in variants.items():
        yield label, *(caseless(pipeline, dev(corpora, name)) for name in DEFAULT_CORPORA)


def trained(corpora: Path) -> Iterator[Row]:
    """Of `prints`, every other book is learnt from and the rest are scored."""
    books = sorted((corpora / "prints" / "dev").glob("*.tsv"))
    splits: dict[str, tuple[list[Path], Corpus]] = {
        name: (sorted((corpora / name / "train").glob("*.tsv")), dev(corpora, name))
        for name in ("ridges", "anselm")
    }
    splits["half of prints"] = books[::2], [part for path in books[1::2] for part in read_gold(path)]
    yield "Corpus", "Default", "Trained", "Training, s"
    for name, (paths, corpus) in splits.items():
        with tempfile.TemporaryDirectory() as scratch:
            start = time.process_time()
            train(paths, Path(scratch), None, lambda: None)
            seconds = round(time.process_time() - start)
            figures = [caseless(Pipeline(Settings(model)), corpus) for model in (None, scratch)]
        yield name, *figures, seconds


def curve(corpora: Path) -> Iterator[Row]:
    """On the one corpus that the default model has learnt nothing from, with sentences from all over it."""
    sentences = [
        s for path in sorted((corpora / "anselm" / "train").glob("*.tsv")) for s in read_gold_sentences(path)
    ]
    lines = [f"{old}\t{gold.modern}\n" for sentence in sentences for old, gold in sentence]
    yield "Pairs", "anselm"
    for size in CURVE:
        starts = range(0, len(lines), len(lines) * 20 // size)[: size // 20]
        with tempfile.TemporaryDirectory() as scratch:
            pairs = Path(scratch, "pairs.tsv")
            pairs.write_text("\n".join("".join(lines[start : start + 20]) for start in starts), "utf-8")
            train([pairs], Path(scratch, "model"), None, lambda: None)
            yield size, caseless(Pipeline(Settings(Path(scratch, "model"))), dev(corpora, "anselm"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    corpora, tables = chosen(parser, [default, centuries, modern, methods, components, trained, curve])
    for table in tables:
        print_table(table(corpora))


if __name__ == "__main__":
    main()
