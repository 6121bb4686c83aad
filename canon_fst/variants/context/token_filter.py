"""The token filter (7.2.3): a small network that weighs the evidence for each candidate of each token."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from canon_fst.variants.context.evidence import Evidence
from canon_fst.variants.context.tagger import Tagger, Transitions
from canon_fst.variants.data.corpus import Sentence, forms_of, is_word
from canon_fst.variants.data.inventory import Inventory
from canon_fst.variants.filter.fitting import best_threshold, scikit_learn
from canon_fst.variants.pipeline import TypePipeline

Array = NDArray[np.float32]

# Small and regularized, since the examples come from few scribes.
_HIDDEN_UNITS, _WEIGHT_DECAY = 64, 0.01
_UPDATES, _BATCH_SIZE = 8000, 512
_MOST_EPOCHS, _FEWEST_BATCHES = 30, 50
_TOKENS_OF_A_FORM = 12
_FEWEST_OF_A_KIND = 100


@dataclass
class TokenFilter:
    hidden: Array
    hidden_bias: Array
    output: Array
    output_bias: float
    known_threshold: float = 0.5
    unknown_threshold: float = 0.5
    """For tokens whose form the training data lacks."""

    def score(self, features: Array) -> Array:
        return expit(
            np.maximum(features @ self.hidden + self.hidden_bias, 0) @ self.output + self.output_bias
        )

    def decide(self, evidence: Evidence, form: str, is_known: bool) -> Iterator[tuple[int, dict[str, float]]]:
        """The position of each of the form's tokens, and the candidates that pass."""
        threshold = self.known_threshold if is_known else self.unknown_threshold
        for positions, candidates, features in evidence.batches(form):
            for position, scores in zip(positions, self.score(features), strict=True):
                yield (
                    position,
                    {candidates[at]: float(scores[at]) for at in np.flatnonzero(scores >= threshold)},
                )


@dataclass
class HeldOut:
    """Examples from texts that the pipeline which proposed them has never seen."""

    features: list[Array] = field(default_factory=list)
    labels: list[NDArray[np.bool_]] = field(default_factory=list)
    weights: list[Array] = field(default_factory=list)
    """The tokens that an example stands for: in the setting `text` if its form is known, else in `oov`."""
    is_known: list[NDArray[np.bool_]] = field(default_factory=list)
    wanted: dict[bool, int] = field(default_factory=lambda: {True: 0, False: 0})

    def add(
        self, types: TypePipeline, transitions: Transitions, part: Sequence[Sentence], whole: Inventory
    ) -> None:
        entries, known = [entry for sentence in part for entry in sentence], types.inventory.counts
        here = {entry.form for entry in entries if is_word(entry.form)}
        evidence = Evidence(
            types, Tagger(types.inventory, transitions), forms_of(part), here.union(types.inventory.words)
        )
        for form in sorted(here):
            is_known = form in known
            scored: Collection[str] = here if is_known else known
            tokens = [entries[position] for position in evidence.positions[form]]
            for analysis in (token.analysis for token in tokens if token.is_annotated):
                self.wanted[is_known] += sum(
                    other in scored for other in whole.spellings[analysis] if other != form
                )
            for positions, candidates, features in evidence.batches(form, _TOKENS_OF_A_FORM):
                weights = np.array([other in scored for other in candidates]) * len(tokens) / len(positions)
                for number, (position, rows) in enumerate(zip(positions, features, strict=True)):
                    if entries[position].is_annotated:
                        # A known form has many candidates outside this text; one token's are enough.
                        kept = (weights > 0) | (number == 0) | (not is_known)
                        spellings = whole.spellings[entries[position].analysis]
                        self.features.append(rows[kept])
                        self.labels.append(np.array([other in spellings for other in candidates])[kept])
                        self.weights.append(weights[kept])
                        self.is_known.append(np.full(kept.sum(), is_known))


def learn_token_filter(examples: HeldOut) -> TokenFilter | None:
    """None if there are too few examples."""
    labels = np.concatenate([np.zeros(0, bool), *examples.labels])
    if min(labels.sum(), (~labels).sum()) < _FEWEST_OF_A_KIND:
        return None
    features = np.concatenate(examples.features)
    weights, is_known = np.concatenate(examples.weights), np.concatenate(examples.is_known)
    mean, spread = features.mean(axis=0, dtype=float), features.std(axis=0, dtype=float) + 1e-3
    network = scikit_learn("neural_network").MLPClassifier(
        (_HIDDEN_UNITS,),
        alpha=_WEIGHT_DECAY,
        batch_size=min(_BATCH_SIZE, len(labels) // _FEWEST_BATCHES),
        max_iter=min(_MOST_EPOCHS, -(-_UPDATES * _BATCH_SIZE // len(labels))),
        random_state=0,
    )
    with warnings.catch_warnings():
        # The number of epochs is fixed on purpose.
        warnings.simplefilter("ignore", scikit_learn("exceptions").ConvergenceWarning)
        network.fit((features - mean.astype(np.float32)) / spread.astype(np.float32), labels)
    hidden = network.coefs_[0] / spread[:, None]
    learnt = TokenFilter(
        hidden.astype(np.float32),
        (network.intercepts_[0] - mean @ hidden).astype(np.float32),
        network.coefs_[1][:, 0],
        float(network.intercepts_[1][0]),
    )
    scores = np.concatenate(list(map(learnt.score, np.array_split(features, 20))))

    def threshold(for_known: bool) -> float:
        rows = (is_known == for_known) & (weights > 0)
        if not labels[rows].any():
            return 0.5
        # For true chances the best threshold is half of F1. A higher one only fits these examples.
        return min(0.5, best_threshold(scores[rows], labels[rows], weights[rows], examples.wanted[for_known]))

    learnt.known_threshold, learnt.unknown_threshold = threshold(True), threshold(False)
    return learnt
