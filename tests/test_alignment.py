from hypothesis import given
from hypothesis import strategies as st

from canon_fst.text.alignment import cut_alike, differences, kept_places, single_differences

WORDS = st.text("abſ", max_size=8)


@given(WORDS, WORDS, st.sampled_from([differences, single_differences]))
def test_differences_turn_one_string_into_the_other(old, new, align):
    changed = old
    for start, end, new_start, new_end in reversed(align(old, new)):
        changed = changed[:start] + new[new_start:new_end] + changed[end:]
    assert changed == new


def test_neighbouring_differences_are_one_run():
    assert differences("vnnd", "uuund") == [(0, 2, 0, 3)]


def test_letters_that_stay_keep_their_part():
    assert kept_places("Thal", "Tal") == {0: 0, 2: 1, 3: 2}
    assert cut_alike("Tal", "Thal", [1, 2, 3]) == ["T", "", "a", "l"]
