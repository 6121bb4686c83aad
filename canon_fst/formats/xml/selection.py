"""`--skip` and `--only`: elements by name, or by a path in a small part of XPath."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from canon_fst.errors import CanonError

if TYPE_CHECKING:
    from canon_fst.formats.xml.tree import Element

_TEST = re.compile(r"""\[\s*@([\w:.-]+)\s*(=\s*(?:"([^"]*)"|'([^']*)'|([^\]\s"']+))\s*)?\]""")
_STEP = re.compile(rf"(/{{0,2}})(?:[\w.-]+:)?(\w[\w.-]*|\*)((?:{_TEST.pattern})*)")
_BETWEEN_PATHS = re.compile(r"\s*[,|]\s*")


class _Step(NamedTuple):
    is_child: bool
    """Whether it stands directly in the step before it, or is the root if there is none."""
    name: str
    tests: tuple[tuple[str, str | None], ...]

    def fits(self, element: "Element") -> bool:
        return self.name in ("*", element.name) and all(
            name in element.attributes if value is None else element.get(name) == value
            for name, value in self.tests
        )


_Path = tuple[_Step, ...]


class Selection(NamedTuple):
    skip: tuple[_Path, ...] = ()
    only: tuple[_Path, ...] = ()

    @classmethod
    def of(cls, skip: str | Iterable[str], only: str | Iterable[str]) -> "Selection | None":
        selection = cls(_paths(skip), _paths(only))
        return selection if any(selection) else None

    def skips(self, element: "Element") -> bool:
        return any(_leads_to(path, element) for path in self.skip)

    def selects(self, element: "Element") -> bool:
        return any(_leads_to(path, element) for path in self.only)

    def names(self, element: "Element", by_attribute: bool = False) -> bool:
        """Whether `--only` asks for this very element, even if only on the way to another."""
        return any(
            (step.tests or (step.name != "*" and not by_attribute)) and _leads_to(path[:length], element)
            for path in self.only
            for length, step in enumerate(path, 1)
        )


def _leads_to(path: _Path, element: "Element") -> bool:
    if not element.parent or not path[-1].fits(element):
        return False
    if len(path) == 1:
        return not path[0].is_child or not element.parent.parent
    outer = [element.parent] if path[-1].is_child else element.parent.lineage()
    return any(_leads_to(path[:-1], each) for each in outer)


def _paths(given: str | Iterable[str]) -> tuple[_Path, ...]:
    return tuple(
        path for text in ([given] if isinstance(given, str) else given) for path in _parse(text.strip())
    )


def _parse(text: str) -> Iterator[_Path]:
    steps: list[_Step] = []
    position = 0
    while (step := _STEP.match(text, position)) and (step[1] or not steps):
        tests = (
            (test[1], test[2] and (test[3] or test[4] or test[5] or "")) for test in _TEST.finditer(step[3])
        )
        steps.append(_Step(step[1] == "/", step[2], tuple(tests)))
        if (position := step.end()) == len(text):
            yield tuple(steps)
            return
        if between := _BETWEEN_PATHS.match(text, position):
            yield tuple(steps)
            steps, position = [], between.end()
    raise CanonError(
        f"cannot read the path '{text}' at column {position + 1}; "
        "write it like note, front//head or div[@type='index']"
    )
