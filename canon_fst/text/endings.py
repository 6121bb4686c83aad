"""Whether a modern form has the ending that was printed."""

import cython


def ends_alike(key: str, modern: str) -> bool:
    last: cython.Py_UCS4 = key[-1]
    if not last.isalpha() or last in "yjw":
        return True
    return _sound(last) == _sound(modern[-1]) and not added_ending(key, modern)


def added_ending(key: str, modern: str) -> str:
    """The ending that `modern` has and `key` lacks: `e` for `theil` and `teile`."""
    last: cython.Py_UCS4 = key[-1]
    if not last.isalpha() or last in "iyj" or not (ending := _ending(modern)):
        return ""
    if last == "e":
        return ending[1:]
    if _sound(last) != _sound(modern[-1]):
        return ending
    # In `gebohrn` an e has only come back, but `ein` has become `einen`.
    is_longer = len(modern) > max(len(key), 2) and modern[-3] == last
    return ending if is_longer and key[-2:-1] not in ("e", last) else ""


@cython.cfunc
def _ending(word: str) -> str:
    if word.endswith("e"):
        return "e"
    return word[-2:] if len(word) > 1 and word[-2] == "e" and word[-1] in "mnrst" else ""


@cython.cfunc
def _sound(letter: cython.Py_UCS4) -> cython.Py_UCS4:
    return "s" if letter in "ßz" else "t" if letter in "dh" else letter
