"""The pipeline as programs use it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import TypeVar

from canon_fst.errors import CanonError
from canon_fst.io.files import StrPath, display_name
from canon_fst.model.spelling import recase
from canon_fst.variants import config as configs
from canon_fst.variants.data.corpus import (
    COLUMNS,
    Paths,
    Sentence,
    each_path,
    form_of,
    is_word,
    read_annotated,
)
from canon_fst.variants.data.inventory import Inventory
from canon_fst.variants.documents import read_passages, sentences_of
from canon_fst.variants.evaluation import evaluate
from canon_fst.variants.filter.vectors import Text
from canon_fst.variants.folder import read_model, write_model
from canon_fst.variants.generate.simplification import Simplifier
from canon_fst.variants.model import VariantModel, learn_model
from canon_fst.variants.pipeline import Neighbours

_Item = TypeVar("_Item")


class VariantFinder:
    """Finds other spellings of the same word. Capitals and Unicode composition make no difference.

    `VariantFinder()` works from the text that it is given, and from the documents in `background`.
    `train` and `load` give a finder that has learnt from annotations. `config` names a TOML file.
    """

    def __init__(
        self, *, config: StrPath | None = None, background: Paths = (), encoding: str | None = None
    ) -> None:
        self._model: VariantModel | None = None
        self._config = configs.read_config(config, encoding) if config else configs.WITH_TEXT
        if needing := self._config.needing_annotations():
            raise CanonError(
                f"{config}: '{needing[0]}' learns from annotations; train a model with this file"
            )
        self._rules = _given_rules(self._config, config, encoding)
        self._background = _forms(sentences_of(read_passages(each_path(background), None, encoding)))

    @classmethod
    def train(
        cls,
        annotated: Paths,
        *,
        columns: Sequence[str] = COLUMNS,
        config: StrPath | None = None,
        background: Paths = (),
        encoding: str | None = None,
        progress: Callable[[int, int], object] | None = None,
    ) -> "VariantFinder":
        """Learn from tables of form, lemma, tag and morphology. `progress` gets steps done and all steps."""
        finder = cls(background=background, encoding=encoding)
        wanted = configs.read_config(config, encoding) if config else None
        paths = each_path(annotated)
        sentences = read_annotated(paths, columns, encoding)
        inventory = Inventory.of(sentences)
        if not inventory.analyses:
            raise CanonError(f"{_names(paths)}: no word has a lemma or a tag")
        wanted = wanted or (configs.WITH_LEMMAS if inventory.has_lemmas else configs.WITH_TAGS)
        if not inventory.has_lemmas and (needing := wanted.needing_lemmas()):
            raise CanonError(f"{config}: '{needing[0]}' needs lemmas, but {_names(paths)} has only tags")
        rules = _given_rules(wanted, config, encoding)
        finder._config = wanted
        finder._model = learn_model(wanted, sentences, finder._background, rules, progress)
        return finder

    @classmethod
    def load(cls, folder: StrPath) -> "VariantFinder":
        finder = cls()
        finder._model = read_model(Path(folder))
        finder._config = finder._model.types.config
        return finder

    def save(self, folder: StrPath) -> None:
        if not self._model:
            raise CanonError("only a trained finder can be saved")
        write_model(Path(folder), self._model)

    def find(
        self, sentences: Iterable[Sequence[str]], vocabulary: Iterable[str] | None = None
    ) -> list[list[list[str]]]:
        """For each token of each sentence, its variants in the vocabulary, the likeliest first.

        The default vocabulary is the text's own words, in lower case.
        """
        text = _forms(sentences)
        here = {form for sentence in text for form in sentence}
        listed = _spellings(here if vocabulary is None else vocabulary)
        found = self._variants(text, listed, here)
        return _like(text, ([word for form in _ranked(scores) for word in listed[form]] for scores in found))

    def substitute(
        self, sentences: Iterable[Sequence[str]], vocabulary: Iterable[str] | None = None
    ) -> list[list[str]]:
        """The sentences, with each word that the vocabulary lacks replaced by its likeliest variant there.

        The default vocabulary is the words of the training data.
        """
        if vocabulary is None:
            if not self._model:
                raise CanonError("to tell unknown words, substitution needs a model or a vocabulary")
            vocabulary = self._model.types.inventory.words
        sentences = list(sentences)
        text, listed = _forms(sentences), _spellings(vocabulary)
        found = self._variants(text, listed, {form for sentence in text for form in sentence} - listed.keys())
        tokens = zip((token for sentence in sentences for token in sentence), found, strict=True)
        return _like(
            text,
            (recase(listed[_ranked(scores)[0]][0], token) if scores else token for token, scores in tokens),
        )

    def evaluate(
        self, annotated: Paths, *, columns: Sequence[str] = COLUMNS, encoding: str | None = None
    ) -> dict[str, dict[str, float]]:
        """Precision, recall, F1 and candidates in the setting `text` and, if trained on lemmas, `oov`."""
        paths = each_path(annotated)
        test = read_annotated(paths, columns, encoding)
        _require_lemmas(test, paths)
        training = self._model.types.inventory if self._model else Inventory({})
        return evaluate(self._variants, training if training.has_lemmas else Inventory({}), test)

    def __str__(self) -> str:
        if not self._model:
            return f"untrained: {', '.join(self._config.names())}"
        inventory, used = self._model.types.inventory, self._model.types.config.names()
        source = "lemmas" if inventory.has_lemmas else "tags alone"
        summary = f"learnt from {source} of {len(inventory.analyses):,} forms: {', '.join(used)}"
        dropped = [name for name in self._config.names() if name not in used]
        return f"{summary}; too few examples for {' and '.join(dropped)}" if dropped else summary

    def _variants(self, text: Text, vocabulary: Collection[str], asked: Collection[str]) -> list[Neighbours]:
        model = self._model or learn_model(self._config, [], [*text, *self._background], self._rules)
        return model.variants(text, vocabulary, asked)


def corpus_statistics(
    annotated: Paths, *, columns: Sequence[str] = COLUMNS, encoding: str | None = None
) -> dict[str, float]:
    """`variation` is the percentage of recurring words that have several spellings (equation 3.3)."""
    paths = each_path(annotated)
    sentences = read_annotated(paths, columns, encoding)
    _require_lemmas(sentences, paths)
    return Inventory.of(sentences).statistics()


def _require_lemmas(sentences: Sequence[Sentence], paths: list[StrPath | None]) -> None:
    if not any(entry.is_annotated and is_word(entry.form) for sentence in sentences for entry in sentence):
        raise CanonError(f"{_names(paths)}: no word has a lemma")


def _names(paths: list[StrPath | None]) -> str:
    return display_name(paths[0]) if len(paths) == 1 else "the input"


def _given_rules(
    wanted: configs.Config, path: StrPath | None, encoding: str | None
) -> list[Simplifier | None]:
    """A config file names its rules from where it stands."""
    folder = Path(path or "").parent
    return [
        Simplifier.load(folder / step.rules, encoding=encoding)
        if isinstance(step, configs.EditDistance) and step.rules
        else None
        for step in wanted.generators
    ]


def _forms(sentences: Iterable[Sequence[str]]) -> list[list[str]]:
    text = []
    for sentence in sentences:
        if isinstance(sentence, str):
            raise CanonError(f"a sentence must be a list of tokens, not the string '{sentence[:40]}'")
        text.append(list(map(form_of, sentence)))
    return text


def _spellings(vocabulary: Iterable[str]) -> dict[str, list[str]]:
    """For each form, how the vocabulary writes it."""
    if isinstance(vocabulary, str):
        raise CanonError(f"the vocabulary must be a collection of words, not the string '{vocabulary[:40]}'")
    listed = defaultdict(list)
    for word in sorted(set(vocabulary), reverse=True):
        if is_word(form := form_of(word)):
            listed[form].append(word)
    return dict(listed)


def _ranked(scores: Neighbours) -> list[str]:
    return sorted(scores, key=lambda form: (-scores[form], form))


def _like(text: Text, items: Iterable[_Item]) -> list[list[_Item]]:
    """One item a token, cut into the text's sentences."""
    remaining = iter(items)
    return [list(islice(remaining, len(sentence))) for sentence in text]
