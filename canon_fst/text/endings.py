"""Whether a modern form has the ending that was printed."""

import re

_ENDING = re.compile("e[mnrst]?$")
_SAME_SOUND = str.maketrans("ßzdh", "sstt")


def ends_alike(key: str, modern: str) -> bool:
    if not key[-1].isalpha() or key[-1] in "yjw":
        return True
    return key[-1].translate(_SAME_SOUND) == modern[-1].translate(_SAME_SOUND) and not added_ending(
        key, modern
    )


def added_ending(key: str, modern: str) -> str:
    """The ending that `modern` has and `key` lacks: `e` for `theil` and `teile`."""
    last = key[-1]
    if not last.isalpha() or last in "iyj" or not (ending := _ENDING.search(modern)):
        return ""
    if last == "e":
        return ending[0][1:]
    if last.translate(_SAME_SOUND) != modern[-1].translate(_SAME_SOUND):
        return ending[0]
    # In `gebohrn` an e has only come back, but `ein` has become `einen`.
    return (
        ending[0]
        if modern[-3:-2] == last and key[-2:-1] not in ("e", last) and len(modern) > len(key)
        else ""
    )
