import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from canon_fst.variants.config import Bagging
from canon_fst.variants.filter.bagging import learn_bagged
from canon_fst.variants.filter.clusters import word_clusters
from canon_fst.variants.filter.filters import ClusterFilter, EditProbabilityFilter, SpSimFilter
from canon_fst.variants.filter.fitting import best_threshold
from canon_fst.variants.filter.mismatches import edit_operations, mismatch_ngrams
from canon_fst.variants.filter.vectors import context_vectors

NOUNS, VERBS = ([f"{kind}{number}" for number in range(30)] for kind in "nv")


@pytest.fixture(scope="module")
def text():
    chooser = random.Random(0)
    return [[chooser.choice(NOUNS), chooser.choice(VERBS)] for _ in range(2000)]


@given(st.text("abc", max_size=7), st.text("abc", max_size=7))
def test_alignments_are_undirected_and_hold_only_mismatches(one, other):
    assert sorted(mismatch_ngrams(one, other)) == sorted(mismatch_ngrams(other, one))
    assert all(len(set(gram.split("\t"))) == 2 for gram in mismatch_ngrams(one, other))
    assert bool(edit_operations(one, other)) == (one != other)


def test_spsim_drops_a_context_once_it_has_seen_two():
    once = SpSimFilter.learn([("min", "myn")], 0.9)
    assert once.score("mynne", "minne") == 1
    assert once.score("tit", "tyt") == pytest.approx(2 / 3)
    assert SpSimFilter.learn([("min", "myn"), ("wyf", "wif")], 0.9).score("tit", "tyt") == 1


def test_edit_probabilities_are_smoothed_and_multiplied():
    examples = {("min", "myn"): True, ("syn", "sin"): True, ("dach", "doch"): False}
    learnt = EditProbabilityFilter.learn(examples, 0.2)
    assert learnt.score("tyt", "tit") == 3 / 4
    assert learnt.score("mina", "myno") == pytest.approx(3 / 4 * 1 / 3)
    assert learnt.score("vnd", "und") == 1


def test_clusters_part_words_by_their_contexts(text):
    clusters = word_clusters([*text, ["rare"]], 2, 3)
    assert len({clusters[noun] for noun in NOUNS}) == len({clusters[verb] for verb in VERBS}) == 1
    step = ClusterFilter(clusters)
    assert step.score("n1", "v1") < step.threshold <= step.score("n1", "rare") < step.score("n1", "n2")


def test_vectors_are_close_for_like_contexts(text):
    vectors = dict(zip(*context_vectors(text, 2), strict=True))
    assert vectors["n1"] @ vectors["n2"] > 0.9
    assert abs(vectors["n1"] @ vectors["v1"]) < 0.1


def test_bagging_finds_variants_among_the_unlabelled():
    frames = [first + "{}" + last for first in "bdfgklm" for last in "nprst"]
    examples = {(frame.format("i"), frame.format("y")): at % 3 > 0 for at, frame in enumerate(frames)}
    examples |= {(frame.format("a"), frame.format(vowel)): False for frame in frames for vowel in "ou"}
    learnt = learn_bagged(Bagging(), examples, [])
    assert learnt.score("bin", "byn") > 4 * learnt.score("ban", "bon")
    assert learnt.score("ban", "bon") < learnt.threshold
    assert learn_bagged(Bagging(), {("min", "myn"): True}, []) is None


def test_the_threshold_is_where_f1_is_highest():
    scores, labels = [0.9, 0.8, 0.7, 0.1], [1, 0, 1, 0]
    assert best_threshold(scores, labels, [1, 1, 1, 1], 2) == 0.7
    assert best_threshold(scores, labels, [1, 9, 1, 1], 2) == 0.9
