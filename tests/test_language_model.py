import itertools
import random

import kenlm
import pytest

from canon_fst import CanonError, Normalizer
from canon_fst.fst.viterbi import Column, Decoder, Transitions
from canon_fst.model.folder import Model
from canon_fst.model.language_model import load_kenlm
from canon_fst.model.ngram import estimate
from canon_fst.model.ngram_files import write_arpa, write_binary
from canon_fst.model.ngram_trie import write_trie


def total_probability(model, history, vocabulary):
    state, following = kenlm.State(), kenlm.State()
    model.BeginSentenceWrite(state)
    for word in history:
        model.BaseScore(state, word, following)
        state, following = following, state
    return sum(10 ** model.BaseScore(state, word, following) for word in [*vocabulary, "</s>", "<unk>"])


@pytest.mark.parametrize(("order", "prune"), [(2, 0), (3, 0), (3, 1), (5, 0)])
def test_every_context_sums_to_one(tmp_path, order, prune):
    rng, vocabulary = random.Random(1), [f"w{number}" for number in range(60)]
    weights = [1 / rank for rank in range(1, 61)]
    sentences = [rng.choices(vocabulary, weights, k=rng.randint(1, 9)) for _ in range(300)]
    write_arpa(tmp_path / "lm.arpa", estimate(sentences, order, prune))
    model, seen = load_kenlm(tmp_path / "lm.arpa"), set(itertools.chain(*sentences))
    for history in ([], ["w0"], ["w0", "w1"], ["w40", "w3", "w0"], ["never"]):
        assert total_probability(model, history, seen) == pytest.approx(1, abs=1e-3)


def test_kneser_ney_by_hand():
    # Continuation counts a:1 b:1 c:2 </s>:1, with the fallback discounts 0.5 and 1.
    model = estimate([["a", "c"], ["b", "c"]], order=2)
    a, c = map(model.vocabulary.index, "ac")
    unigrams, bigrams = (level.probabilities for level in model.levels)
    row = list(zip(*model.columns(2), strict=True)).index((a, c))
    assert unigrams[c] == pytest.approx((2 - 1) / 5 + 2.5 / 5 / 5)
    assert bigrams[row] == pytest.approx(0.5 + 0.5 * unigrams[c])


@pytest.mark.parametrize(("order", "prune"), [(2, 0), (3, 1), (5, 0)])
def test_the_binary_forms_score_as_the_text_does(tmp_path, order, prune):
    rng, vocabulary = random.Random(2), ["wörter"[: number % 6] * 3 + str(number) for number in range(40)]
    weights = [1 / rank for rank in range(1, 41)]
    model = estimate([rng.choices(vocabulary, weights, k=8) for _ in range(400)], order, prune)
    write_arpa(tmp_path / "lm.arpa", model)
    write_binary(tmp_path / "lm.binary", model)
    write_trie(tmp_path / "lm.trie", model)
    text, binary, trie = (load_kenlm(tmp_path / f"lm.{form}") for form in ("arpa", "binary", "trie"))
    for _ in range(200):
        sentence = " ".join(rng.choices([*vocabulary, "never"], [*weights, 0.1], k=8))
        for got, expected in zip(binary.full_scores(sentence), text.full_scores(sentence), strict=True):
            assert got == pytest.approx(expected, abs=order / 100)
        assert list(trie.full_scores(sentence)) == list(binary.full_scores(sentence))


def test_the_tag_model_knows_that_articles_announce_nouns():
    tags = load_kenlm(Model().file("tags.arpa"))
    assert tags.score("ART NN VVFIN $.") > tags.score("NN ART VVFIN $.") + 1


@pytest.mark.parametrize("seed", range(30))
def test_viterbi_equals_brute_force(seed):
    rng = random.Random(seed)
    costs = [{pair: rng.uniform(0, 3) for pair in itertools.product(range(4), repeat=2)} for _ in range(2)]
    columns = [
        [
            (rng.uniform(0, 3), rng.randrange(4), rng.randrange(4), index // 2)
            for index in range(rng.randint(1, 4))
        ]
        for _ in range(5)
    ]

    def cost(path):
        steps = itertools.pairwise([(0, 0, 0, 0), *path])
        return sum(now[0] + costs[0][last[1], now[1]] + costs[1][last[2], now[2]] for last, now in steps)

    models = [
        Transitions(lambda state, token, table=table: (table[state, token], token), 4) for table in costs
    ]
    columns.append([(0, 0, 0, 0)])
    *tokens, end = map(Column, columns)
    choices, tags, doubts = Decoder(*models, end, 100, 100).decode(tokens, [(0, len(tokens))])
    paths = sorted(itertools.product(*columns), key=cost)
    assert (choices, tags) == ([each[3] for each in paths[0][:-1]], [each[1] for each in paths[0][:-1]])
    for position, rivals in doubts:
        for candidate, dearer, _ in rivals:
            best = next(path for path in paths if path[position][3] == candidate)
            assert dearer == pytest.approx(cost(best) - cost(paths[0]), abs=1e-3)


@pytest.mark.parametrize("word", ["dem", "den"])
def test_a_users_model_decides(cli, tmp_path, word):
    corpus = f"Er stand vor {word} Wagen.\n" * 30 + "Sie half dem Kind und sah den Hund.\n"
    cli("lm", "train", "-o", "own.arpa", stdin=corpus)
    assert (
        cli("normalize", "--lm", "own.arpa", stdin="Er ſtand vor dē Wagen.") == f"Er stand vor {word} Wagen."
    )


def test_bad_language_models_and_corpora_are_named(cli, tmp_path):
    (tmp_path / "junk.arpa").write_bytes(b"no model\xff\n")
    with pytest.raises(CanonError, match=r"junk\.arpa: not an ARPA or KenLM binary model"):
        Normalizer(language_model=tmp_path / "junk.arpa")
    assert "missing.arpa: no such" in cli("normalize", "--lm", "missing.arpa", status=1)
    assert "<stdin>: no words" in cli("lm", "train", "-o", "empty.arpa", status=1)
    assert not (tmp_path / "empty.arpa").exists()
