"""What variants gain for a tagger and a lemmatizer with little training data (Barteld, chapter 8)."""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import pycrfsuite  # type: ignore[import-untyped]
from rapidfuzz.distance import Prefix

from canon_fst.variants import Simplifier, VariantFinder
from canon_fst.variants.data.corpus import Sentence, forms_of, is_word, read_annotated
from canon_fst.variants.data.inventory import Inventory
from canon_fst.variants.generate.correspondences import learn_correspondences

TRAINING_TOKENS = 12_000
SUPPORT, PRECISION = 5, 0.55
LONGEST_AFFIX = 4
Text = list[list[str]]
Item = TypeVar("Item")


def sample(paths: Sequence[Path]) -> list[Sentence]:
    """The beginning of every text, in equal shares."""
    taken: list[Sentence] = []
    tokens = 0
    for number, path in enumerate(paths, 1):
        for sentence in read_annotated([path]):
            if tokens >= TRAINING_TOKENS * number / len(paths):
                break
            taken.append(sentence)
            tokens += len(sentence)
    return taken


def features(sentence: list[str]) -> Iterator[list[str]]:
    framed = ["", *sentence, ""]
    for before, word, after in zip(framed, sentence, framed[2:], strict=False):
        affixes = ((f"{word[:size]}…", f"…{word[-size:]}") for size in range(1, LONGEST_AFFIX + 1))
        words = [f"0 {word}", f"-1 {before}", f"+1 {after}", f"-1 0 {before} {word}", f"0 +1 {word} {after}"]
        yield ["bias", *words, *(affix for pair in affixes for affix in pair)]


class Tagger:
    """CRFsuite with the usual features: the word, its neighbours, its prefixes and its suffixes."""

    def __init__(self, text: Text, annotated: Sequence[Sentence], path: Path) -> None:
        trainer = pycrfsuite.Trainer(params={"c2": 0.1, "max_iterations": 60}, verbose=False)
        for forms, sentence in zip(text, annotated, strict=True):
            trainer.append(list(features(forms)), [entry.analysis.tag for entry in sentence])
        trainer.train(str(path))
        self._crf = pycrfsuite.Tagger()
        self._crf.open(str(path))

    def tag(self, text: Text) -> list[str]:
        return [tag for forms in text for tag in self._crf.tag(list(features(forms)))]


class Lemmatizer:
    """Looks up form and tag. Else the variants' lemmas are candidates, and else it changes the ending."""

    def __init__(self, text: Text, annotated: Sequence[Sentence]) -> None:
        self._lemmas = defaultdict[tuple[str, str], Counter[str]](Counter)
        self._endings = defaultdict[tuple[str, str], Counter[tuple[int, str]]](Counter)
        for form, entry in zip(flat(text), flat(annotated), strict=True):
            if entry.is_annotated:
                lemma, tag, _ = entry.analysis
                self._lemmas[form, tag][lemma] += 1
                stem = Prefix.similarity(form, lemma)
                for size in range(len(form) - stem, LONGEST_AFFIX + 1):
                    self._endings[form[max(0, len(form) - size) :], tag][len(form) - stem, lemma[stem:]] += 1
        self._known = {(lemma, tag) for (_, tag), lemmas in self._lemmas.items() for lemma in lemmas}

    def lemma(self, form: str, tag: str, variants: Sequence[str] = ()) -> str:
        if lemmas := self._lemmas.get((form, tag)):
            return lemmas.most_common(1)[0][0]
        guesses = [
            form[: len(form) - cut] + added
            for start in range(max(0, len(form) - LONGEST_AFFIX), len(form) + 1)
            for (cut, added), _ in self._endings.get((form[start:], tag), Counter()).most_common()
        ]
        drawn = [lemma for variant in variants for lemma in self._lemmas.get((variant, tag), ())]
        known = [guess for guess in guesses if (guess, tag) in self._known]
        return [*drawn, *known, *guesses, form][0]


def flat(sentences: Sequence[Sequence[Item]]) -> list[Item]:
    return [item for sentence in sentences for item in sentence]


def accuracy(answers: Sequence[str], test: Sequence[Sentence], column: int) -> float:
    """Over the annotated words."""
    scored = [
        answer == entry.analysis[column]
        for answer, entry in zip(answers, flat(test), strict=True)
        if entry.is_annotated and is_word(entry.form)
    ]
    return 100 * sum(scored) / len(scored)


def gains(train_paths: Sequence[Path], test_paths: Sequence[Path]) -> dict[str, float]:
    """Rules and finders learn from the same few tokens as the tools."""
    train, test = sample(train_paths), read_annotated(test_paths)
    seen, unseen = forms_of(train), forms_of(test)
    simplifier = Simplifier(
        found[:2] for found in learn_correspondences(Inventory.of(train), SUPPORT, PRECISION)
    )
    simple_seen, simple_unseen = (
        [list(map(simplifier.simplify, forms)) for forms in text] for text in (seen, unseen)
    )
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch, "train.tsv")
        rows = ("".join("\t".join([form, *word]) + "\n" for form, word in sentence) for sentence in train)
        table.write_text("\n".join(rows), "utf-8")
        from_all = VariantFinder.train(table)
        from_lemmas = VariantFinder.train(table, columns=["form", "lemma", "tag"])
        from_tags = VariantFinder.train(table, columns=["form", "-", "tag"])
        tagger = Tagger(seen, train, Path(scratch, "plain.crf"))
        tags = {
            "tagger": tagger.tag(unseen),
            "tagger, simplification": Tagger(simple_seen, train, Path(scratch, "simple.crf")).tag(
                simple_unseen
            ),
            "tagger, substitution": tagger.tag(from_all.substitute(unseen)),
            "tagger, substitution from tags alone": tagger.tag(from_tags.substitute(unseen)),
        }

    def lemmatized(lemmatizer: Lemmatizer, text: Text, variants: list[list[str]] | None = None) -> list[str]:
        tokens = zip(flat(text), flat(test), variants or [[]] * len(flat(test)), strict=True)
        return [lemmatizer.lemma(form, entry.analysis.tag, found) for form, entry, found in tokens]

    plain, simple = Lemmatizer(seen, train), Lemmatizer(simple_seen, train)
    variants = flat(from_lemmas.find(unseen, flat(seen)))
    simple_variants = [list(map(simplifier.simplify, found)) for found in variants]
    lemmas = {
        "lemmatizer": lemmatized(plain, unseen),
        "lemmatizer, simplification": lemmatized(simple, simple_unseen),
        "lemmatizer, substitution": lemmatized(plain, from_lemmas.substitute(unseen)),
        "lemmatizer, candidates from variants": lemmatized(plain, unseen, variants),
        "lemmatizer, candidates and simplification": lemmatized(simple, simple_unseen, simple_variants),
    }
    return {
        label: accuracy(answers, test, column)
        for column, results in ((1, tags), (0, lemmas))
        for label, answers in results.items()
    }
