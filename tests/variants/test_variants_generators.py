from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import OSA, Levenshtein

from canon_fst.variants import Simplifier
from canon_fst.variants.config import EditDistance
from canon_fst.variants.generate.edits import EditIndex
from canon_fst.variants.generate.generators import by_edits
from canon_fst.variants.generate.ngrams import NgramIndex, ngrams

WORD = st.text("abſ[\\", min_size=1, max_size=6)
WORDS = st.sets(WORD, min_size=1, max_size=25)
QUERY = st.text("abſ[x", min_size=1, max_size=6)


@settings(max_examples=60)
@given(WORDS, QUERY, st.integers(0, 2), st.booleans())
def test_the_automaton_finds_what_comparing_all_pairs_finds(words, query, limit, transpositions):
    distance = (OSA if transpositions else Levenshtein).distance
    expected = {word: distance(query, word) for word in words if distance(query, word) <= limit}
    assert EditIndex(words, transpositions=transpositions).within(query, limit) == expected


@settings(max_examples=40)
@given(WORDS, QUERY)
def test_merges_and_splits_cost_one(words, query):
    @cache
    def distance(one, other):
        if not one or not other:
            return len(one + other)
        steps = [(1, 0), (0, 1), (1, 1), (2, 1), (1, 2)]
        return min(
            distance(one[i:], other[j:]) + (one[:i] != other[:j])
            for i, j in steps
            if i <= len(one) and j <= len(other)
        )

    expected = {word: distance(query, word) for word in words if distance(query, word) <= 2}
    assert EditIndex(words, merges=True).within(query, 2) == expected


def test_repetitions_of_a_matched_letter_are_free():
    index = EditIndex(["vnd", "vnnnd", "vnndde", "unnd", "vd"], repetitions=True)
    assert index.within("vnnd", 0) == {"vnd": 0, "vnnnd": 0}
    assert index.within("vnd", 1) == {"vnd": 0, "vnnnd": 0, "vnndde": 1, "unnd": 1, "vd": 1}


def test_longer_words_may_differ_more():
    words = ["hus", "hof", "borghermester", "burghermeister"]
    near = by_edits(EditDistance(ratio=0.2), Simplifier(), words)
    assert near("hus") == ["hus"]
    assert near("borghermester") == ["borghermester", "burghermeister"]
    assert by_edits(EditDistance(ratio=0.2, farthest=1), Simplifier(), words)("borghermester") == [
        "borghermester"
    ]


def test_simplification_comes_before_the_distance():
    near = by_edits(EditDistance(), Simplifier([("g", "gh"), ("i", "y")]), ["ghynck", "lanck"])
    assert near("ginc") == ["ghynck"]


def test_ngrams_with_skips_and_up_to_the_whole_word():
    assert ngrams("ab", 2, 2, 1) == {"\na", "ab", "b\n", "\nb", "a\n"}
    assert ngrams("ab", 3, 0, 0) == {"\nab", "ab\n", "\nab\n"}


@pytest.mark.parametrize(("threshold", "expected"), [(4 / 7, ["vnnde"]), (0.58, [])])
def test_jaccard_of_the_papers_example(threshold, expected):
    assert list(NgramIndex(["vnnde"], 2, 2, 0).jaccard("vnnd", threshold, False)) == expected


@given(WORDS, QUERY, st.sampled_from([0.1013, 0.3071, 0.6029]))
def test_the_inverted_index_misses_nothing(words, query, threshold):
    index, own = NgramIndex(words, 1, 3, 1), ngrams(query, 1, 3, 1)
    grams = {word: ngrams(word, 1, 3, 1) for word in words}

    def degree(gram):
        return sum(gram in held for held in grams.values())

    def weight(some):
        return sum(1 - degree(gram) / len(words) for gram in some)

    plain = {word for word, its in grams.items() if len(own & its) >= threshold * len(own | its)}
    weighted = {word for word, its in grams.items() if weight(own & its) >= threshold * weight(own | its) > 0}
    walks = {word: sum(1 / degree(gram) for gram in own & its) / len(own) for word, its in grams.items()}
    assert set(index.jaccard(query, threshold, False)) == plain
    assert set(index.jaccard(query, threshold, True)) == weighted
    assert set(index.proxinette(query, threshold / 4)) == {w for w in words if walks[w] >= threshold / 4}
