"""How well spelling variants are found: python -m benchmarks.variants CORPORA [TABLE...]

CORPORA holds ren and rem, each with train/*.tsv and dev/*.tsv. `tools` needs python-crfsuite.
"""

import argparse
import random
import resource
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

from benchmarks.tables import Row, chosen, print_table
from benchmarks.variants_tools import gains
from canon_fst.variants import VariantFinder, config, corpus_statistics, instantiate
from canon_fst.variants.config import Config, EditDistance, Lookup
from canon_fst.variants.data.corpus import Sentence, form_of, is_word, read_annotated
from canon_fst.variants.evaluation import evaluate
from canon_fst.variants.instantiation.headwords import Sounds
from canon_fst.variants.instantiation.quotations import read_quotations
from canon_fst.variants.model import learn_model

CORPORA = ("ren", "rem")
SETTINGS = [f"{setting} {figure}" for setting in ("Text", "OOV") for figure in ("P", "R", "F1")]
MANY_QUOTATIONS, MANY_TYPES = 400_000, 300_000


def files(corpora: Path, name: str, split: str) -> list[Path]:
    return sorted((corpora / name / split).glob("*.tsv"))


def cells(figures: dict[str, dict[str, float]]) -> list[str]:
    names = ("precision", "recall", "f1")
    return [
        f"{figures[key][name]:.1f}" if key in figures else "" for key in ("text", "oov") for name in names
    ]


def default(corpora: Path) -> Iterator[Row]:
    yield "Corpus", "Variation", *SETTINGS, "Training, CPU s", "Peak MB"
    for name in CORPORA:
        start = time.process_time()
        finder = VariantFinder.train(files(corpora, name, "train"))
        seconds = time.process_time() - start
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        variation = corpus_statistics(files(corpora, name, "train"))["variation"]
        figures = finder.evaluate(files(corpora, name, "dev"))
        del finder
        yield f"`{name}`", f"{variation:.1f}", *cells(figures), round(seconds), megabytes


def pipelines(corpora: Path) -> Iterator[Row]:
    yield "Pipeline", *SETTINGS
    train, dev = (read_annotated(files(corpora, "ren", split)) for split in ("train", "dev"))
    extended, generators = config.WITH_TEXT.generators, config.WITH_LEMMAS.generators
    for label, wanted in {
        "Levenshtein 1": Config((EditDistance(),)),
        "with merges and splits": Config((EditDistance(merges=True),)),
        "with transpositions, repetitions, ratio 0.2": Config(extended),
        "the same, clusters": Config(extended, (config.Clusters(),)),
        "Jaccard": Config((config.Jaccard(),)),
        "weighted Jaccard": Config((config.Jaccard(weighted=True),)),
        "Proxinette": Config((config.Proxinette(),)),
        "simplification alone": Config((EditDistance(distance=0, simplify=True, precision=0.55),)),
        "lookup": Config((Lookup(),)),
        "default generators": Config(generators),
        "default generators, SPSim": Config(generators, (config.SpSim(),)),
        "default generators, edit probabilities": Config(generators, (config.EditProbability(),)),
        "default generators, bagging": replace(config.WITH_LEMMAS, has_context=False),
    }.items():
        model = learn_model(wanted, train, [], [None] * len(wanted.generators))
        yield label, *cells(evaluate(model.variants, model.types.inventory, dev))
    yield "no model, the text alone", *cells(VariantFinder().evaluate(files(corpora, "ren", "dev")))


def tools(corpora: Path) -> Iterator[Row]:
    columns = [gains(files(corpora, name, "train"), files(corpora, name, "dev")) for name in CORPORA]
    yield "Accuracy", *(f"`{name}`" for name in CORPORA)
    for label in columns[0]:
        yield label, *(f"{column[label]:.1f}" for column in columns)


def quotations(corpora: Path) -> list[tuple[str, Sentence]]:
    """Each sentence of `rem` is quoted once, for the lemma of one of its nouns, verbs or adjectives."""
    chooser, quoted = random.Random(0), []
    for sentence in read_annotated(files(corpora, "rem", "train") + files(corpora, "rem", "dev")):
        lemmas = [
            entry.analysis.lemma
            for entry in sentence
            if entry.is_annotated
            and is_word(entry.form)
            and entry.analysis.tag.startswith(("S:", "V:", "Adj"))
        ]
        if lemmas:
            quoted.append((chooser.choice(lemmas), sentence))
    return quoted


def instances(corpora: Path) -> Iterator[Row]:
    """An instance is right if the quotation has that form with the headword as its lemma."""
    quoted, sounds = quotations(corpora), Sounds()
    rows = [(lemma, " ".join(entry.form for entry in sentence)) for lemma, sentence in quoted]
    found: dict[str, list[str]] = {"phonetic conflation alone": []}
    for lemma, sentence in quoted:
        sound = sounds.of(form_of(lemma))
        alike = (form for form, _ in sentence if is_word(form) and sounds.of(form) == sound)
        found["phonetic conflation alone"].append(next(alike, ""))
    best = instantiate(rows).instances
    for least in (0, 0.2, 0.4):
        found[f"instantiation, likelihood from {least}"] = [
            word if likelihood >= least else "" for _, word, likelihood in best
        ]
    yield f"{len(rows):,} quotations", "Precision", "Coverage"
    for label, words in found.items():
        right = [
            any(form == word and analysis.lemma == lemma for form, analysis in sentence)
            for word, (lemma, sentence) in zip(words, quoted, strict=True)
            if word
        ]
        yield label, f"{100 * sum(right) / len(right):.1f}", f"{100 * len(right) / len(rows):.1f}"


def speed(corpora: Path) -> Iterator[Row]:
    """The quotations are repeated, with words respelt at random to make a dictionary's number of types."""
    chooser = random.Random(0)
    respelt = set[str]()
    lines, tokens = [], 0
    for lemma, sentence in islice(cycle(quotations(corpora)), MANY_QUOTATIONS):
        words = [entry.form for entry in sentence]
        if len(respelt) < MANY_TYPES:
            at = chooser.randrange(len(words))
            cut = chooser.randrange(len(words[at]))
            words[at] = words[at][:cut] + "".join(chooser.choices("aeioughnrtdl", k=2)) + words[at][cut:]
            respelt.add(words[at])
        lines.append(f"{lemma}\t{' '.join(words)}\n")
        tokens += len(words)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "quotations.tsv")
        path.write_text("".join(lines), "utf-8")
        start = time.process_time()
        types = {word for line in path.read_text("utf-8").split("\n") for word in line.split()}
        middle = time.process_time()
        instantiate(read_quotations([path]))
        seconds = time.process_time() - middle
    yield "Quotations", "Tokens", "Types", "CPU s", "Times as long as listing the types"
    yield (
        *(f"{size:,}" for size in (len(lines), tokens, len(types))),
        round(seconds),
        round(seconds / (middle - start)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    corpora, tables = chosen(parser, [default, pipelines, tools, instances, speed])
    for table in tables:
        print_table(table(corpora))


if __name__ == "__main__":
    main()
