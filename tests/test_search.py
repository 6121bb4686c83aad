import math

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from canon_fst import CanonError, Cascade
from canon_fst.fst.arrays import flatten, write_archive
from canon_fst.fst.beam import Beam
from canon_fst.fst.kbest import KBest, Machine
from canon_fst.fst.strings import repeated, table, text

# The first two share a bit in the kernel's lookahead sets.
LETTERS = "a\xa0ſ"
LABELS = st.sampled_from([0, *map(ord, LETTERS)])


@st.composite
def transducers(draw, least_cost=0.0, has_cycles=True):
    fst, size = pynini.Fst(), draw(st.integers(1, 3) if has_cycles else st.integers(2, 5))
    fst.add_states(size)
    fst.set_start(0)
    costs = st.integers(int(4 * least_cost), 12).map(lambda quarters: quarters / 4)
    for _ in range(draw(st.integers(4, 14))):
        source = draw(st.integers(0, size - (1 if has_cycles else 2)))
        target = draw(st.integers(0 if has_cycles else source + 1, size - 1))
        ilabel, olabel, cost = draw(LABELS), draw(LABELS), draw(costs)
        fst.add_arc(source, pynini.Arc(ilabel, olabel, cost + (has_cycles and not ilabel), target))
    for state in draw(st.sets(st.integers(0, size - 1), min_size=1)):
        fst.set_final(state, draw(costs))
    return fst


def search(fsts):
    return KBest([Machine(*flatten(fst)) for fst in fsts])


def lattice(word, fsts):
    composed = text(word)
    for fst in fsts:
        composed = pynini.compose(composed, fst)
    return composed.project("output").rmepsilon()


def check_against_pynini(fsts, word, k):
    outputs = lattice(word, fsts)
    hits = search(fsts).best(word, k)
    expected = []
    if outputs.num_states():
        paths = pynini.shortestpath(outputs, nshortest=k, unique=True).paths(output_token_type="utf8")
        expected = sorted(map(float, paths.weights()))
    assert [cost for _, cost in hits] == pytest.approx(expected, abs=0.01)
    assert len({output for output, _ in hits}) == len(hits)
    # Ties may be broken differently, so each string is checked by its own cost.
    for output, cost in hits:
        path = pynini.shortestpath(pynini.compose(outputs, text(output)))
        assert float(path.paths().weight()) == pytest.approx(cost, abs=0.01)


@settings(max_examples=400)
@given(st.lists(transducers(), min_size=1, max_size=4), st.text(LETTERS, max_size=4), st.integers(1, 6))
def test_equals_compose_and_shortest_path(fsts, word, k):
    check_against_pynini(fsts, word, k)


@settings(max_examples=200)
@given(
    st.lists(transducers(-2, False), min_size=1, max_size=2), st.text(LETTERS, max_size=2), st.integers(1, 4)
)
def test_negative_costs(fsts, word, k):
    check_against_pynini(fsts, word, k)


@given(transducers(), st.text(LETTERS, max_size=3), st.integers(0, 8))
def test_cutoff_only_shortens_the_list(fst, word, cutoff):
    costs = [cost for _, cost in search([fst]).best(word, 5)]
    assert [cost for _, cost in search([fst]).best(word, 5, cutoff)] == [c for c in costs if c <= cutoff]


def beam(fsts):
    return Beam(*[Machine(*flatten(fst)) for fst in fsts])


@settings(max_examples=300)
@given(
    st.lists(transducers(), min_size=1, max_size=2),
    st.lists(st.tuples(st.text(LETTERS, max_size=6), st.integers(1, 3), st.integers(2, 30)), max_size=8),
)
def test_a_wide_beam_loses_nothing(fsts, queries):
    wide = beam(fsts)
    for word, k, cutoff in queries:
        expected = [cost for _, cost in search(fsts).best(word, k, cutoff)]
        assert [cost for _, cost in wide.best(word, k, 100, cutoff=cutoff)] == pytest.approx(expected)


@settings(max_examples=300)
@given(
    st.lists(transducers(), min_size=1, max_size=2),
    st.lists(st.tuples(st.text("aſ", max_size=6), st.integers(1, 3), st.integers(2, 30)), max_size=12),
)
def test_a_beam_answers_the_same_whatever_it_was_asked_before(fsts, queries):
    used = beam(fsts)
    for word, width, cutoff in queries:
        assert used.best(word, 2, width, 3, cutoff=cutoff) == beam(fsts).best(
            word, 2, width, 3, cutoff=cutoff
        )


def test_a_free_cycle_that_writes_does_not_trap_the_search():
    babbler = repeated([("", "x", 0), ("a", "a", 1)])
    assert [cost for _, cost in search([babbler]).best("a", 3)] == [1, 1, 1]


def test_extractions_are_capped():
    copier = search([repeated([("a", "a", 0)])])
    assert copier.best("a" * 50, max_extractions=50) == []
    assert copier.best("a" * 50, max_extractions=60) == [("a" * 50, 0)]


@pytest.fixture
def far(tmp_path):
    """Written as a Pynini user would, in its default byte mode."""
    edit = pynini.union(pynini.cross("th", "t") + pynini.accep("", weight=1), *"htür").closure()
    path = tmp_path / "own.far"
    with pynini.Far(str(path), "w") as archive:
        archive["edit"] = edit
        archive["words"] = pynini.string_map([("tür", "tür", "0.5"), ("thür", "thür", "4")])
    return path


def test_a_users_own_archive(far):
    cascade = Cascade([(far, "edit"), (far, "words")], token_type="byte")
    assert cascade.lookup("thür", 5) == [("tür", 1.5), ("thür", 4)]
    assert cascade.lookup("thür", 5, cutoff=2) == [("tür", 1.5)]
    assert cascade.lookup("[x\0") == []


def test_a_stale_or_damaged_cache_is_made_again(tmp_path):
    path, cache = tmp_path / "a.far", tmp_path / "a.far.arrays"
    write_archive(path, {"map": table([("a", "old", 0)])})
    stale = cache.read_bytes()
    write_archive(path, {"map": table([("a", "new", 0)])})
    fresh = cache.read_bytes()
    for content in (stale, fresh[:-8] + bytes(7) + b"\1", b""):
        cache.write_bytes(content)
        assert Cascade([(path, "map")]).lookup("a", cutoff=math.inf) == [("new", 0)]
        assert cache.read_bytes() == fresh


def test_bad_archives_are_named(far, tmp_path):
    with pytest.raises(CanonError, match=r"own\.far: has no FST 'nope', only edit, words"):
        Cascade([(far, "nope")])
    (tmp_path / "junk.far").write_text("junk")
    with pytest.raises(CanonError, match=r"junk\.far: not a FAR"):
        Cascade([(tmp_path / "junk.far", "a")])
    with pynini.Far(str(tmp_path / "log.far"), "w", arc_type="log") as archive:
        archive["a"] = pynini.accep("a", arc_type="log")
    with pytest.raises(CanonError, match="needs tropical"):
        Cascade([(tmp_path / "log.far", "a")])
