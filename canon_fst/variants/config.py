"""Which generators and filters make a pipeline, and the TOML file that says so."""

import math
import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from canon_fst.errors import CanonError
from canon_fst.io.files import LINE_END, StrPath, read_text


def _between(least: float, most: float, default: float) -> Any:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True)
class Lookup:
    pass


@dataclass(frozen=True)
class EditDistance:
    distance: int = _between(0, 3, 1)
    ratio: float = _between(0, 0.5, 0.0)
    farthest: int = _between(1, 4, 3)
    """The most that `ratio` may allow, since the search grows steeply with the distance."""
    transpositions: bool = False
    merges: bool = False
    repetitions: bool = False
    simplify: bool = False
    support: int = _between(1, math.inf, 20)
    precision: float = _between(0, 1, 0.6)
    rules: str = ""


@dataclass(frozen=True)
class Jaccard:
    threshold: float = _between(0.01, 1, 0.4)
    shortest: int = _between(1, 10, 2)
    longest: int = _between(0, 10, 4)
    skips: int = _between(0, 4, 3)
    weighted: bool = False


@dataclass(frozen=True)
class Proxinette:
    threshold: float = _between(0.0001, 1, 0.025)
    shortest: int = _between(1, 10, 3)


@dataclass(frozen=True)
class Clusters:
    number: int = _between(2, 1000, 25)
    least_count: int = _between(1, math.inf, 3)


@dataclass(frozen=True)
class SpSim:
    threshold: float = _between(0, 1, 0.9)


@dataclass(frozen=True)
class EditProbability:
    threshold: float = _between(0, 1, 0.2)


@dataclass(frozen=True)
class Bagging:
    threshold: float = _between(0, 1, 0.0)
    """0 leaves it to the training."""
    bags: int = _between(1, 200, 8)
    dimensions: int = _between(0, 500, 50)


@dataclass(frozen=True)
class Context:
    pass


GeneratorOptions = Lookup | EditDistance | Jaccard | Proxinette
FilterOptions = Clusters | SpSim | EditProbability | Bagging
_GENERATORS = {"lookup": Lookup, "edit": EditDistance, "jaccard": Jaccard, "proxinette": Proxinette}
_FILTERS = {
    "clusters": Clusters,
    "spsim": SpSim,
    "edit-probability": EditProbability,
    "bagging": Bagging,
    "context": Context,
}
_NAMES = {kind: name for name, kind in (_GENERATORS | _FILTERS).items()}
_EXPECTED = {bool: "true or false", int: "a whole number", float: "a number", str: "a text in quotes"}


@dataclass(frozen=True)
class Config:
    """The generators' candidates are united, and then pass the filters in turn."""

    generators: tuple[GeneratorOptions, ...]
    filters: tuple[FilterOptions, ...] = ()
    has_context: bool = False

    def as_table(self) -> dict[str, Any]:
        """With every option spelt out, so that a stored model outlives a change of defaults."""
        return {
            section: [{"type": name_of(options), **asdict(options)} for options in steps]
            for section, steps in (("generator", self.generators), ("filter", self._all_filters()))
        }

    def names(self) -> list[str]:
        return [name_of(step) for step in (*self.generators, *self._all_filters())]

    def _all_filters(self) -> list[FilterOptions | Context]:
        return [*self.filters, Context()] if self.has_context else [*self.filters]

    def needing_lemmas(self) -> list[str]:
        names = ["lookup"] * (Lookup() in self.generators) + ["context"] * self.has_context
        learns = any(
            isinstance(step, EditDistance) and step.simplify and not step.rules for step in self.generators
        )
        return names + ["simplify"] * learns

    def needing_annotations(self) -> list[str]:
        return self.needing_lemmas() + [name_of(step) for step in self.filters if type(step) is not Clusters]


WITH_LEMMAS = Config(
    (
        Lookup(),
        EditDistance(
            ratio=0.25, farthest=2, transpositions=True, repetitions=True, simplify=True, support=10
        ),
    ),
    (Bagging(),),
    has_context=True,
)
WITH_TAGS = Config((EditDistance(ratio=0.2, transpositions=True, repetitions=True),), (Bagging(),))
WITH_TEXT = Config((EditDistance(ratio=0.2, transpositions=True, repetitions=True),), (Clusters(),))


def name_of(options: Any) -> str:
    return _NAMES[type(options)]


def read_config(path: StrPath, encoding: str | None = None) -> Config:
    try:
        return parse_config(tomllib.loads(LINE_END.sub("\n", "".join(read_text(path, encoding)))))
    except ValueError as error:
        raise CanonError(f"{path}: {error}") from None


def parse_config(table: Mapping[str, Any]) -> Config:
    if unknown := sorted(set(table) - {"generator", "filter"}):
        raise ValueError(f"'{unknown[0]}' is unknown; the sections are [[generator]] and [[filter]]")
    generators, filters = _steps(table, "generator", _GENERATORS), _steps(table, "filter", _FILTERS)
    if not generators:
        raise ValueError("a pipeline needs at least one [[generator]]")
    if Context() in filters[:-1]:
        raise ValueError("the filter 'context' must be the last")
    has_context = Context() in filters
    return Config(tuple(generators), tuple(filters[: len(filters) - has_context]), has_context)


def _steps(table: Mapping[str, Any], section: str, kinds: Mapping[str, type]) -> list[Any]:
    steps = table.get(section, [])
    if not isinstance(steps, list) or not all(isinstance(step, dict) for step in steps):
        raise ValueError(f"begin each {section} with the line [[{section}]]")
    parsed = []
    for number, step in enumerate(steps, 1):
        try:
            if (kind := kinds.get(str(step.get("type")))) is None:
                raise ValueError(f"'type' must be one of {', '.join(kinds)}")
            parsed.append(_options(kind, {key: value for key, value in step.items() if key != "type"}))
        except ValueError as error:
            raise ValueError(f"{section} {number}: {error}") from None
    return parsed


def _options(kind: Any, given: Mapping[str, Any]) -> Any:
    known = {option.name: option for option in fields(kind)}
    for key, value in given.items():
        if key not in known:
            raise ValueError(f"'{key}' is unknown; {_NAMES[kind]} takes {', '.join(known) or 'no options'}")
        expected = type(known[key].default)
        if type(value) is not expected and (type(value), expected) != (int, float):
            raise ValueError(f"'{key}' must be {_EXPECTED[expected]}")
        if (limits := known[key].metadata.get("range")) and not limits[0] <= value <= limits[1]:
            most = f" and at most {limits[1]:g}" if limits[1] < math.inf else ""
            raise ValueError(f"'{key}' must be at least {limits[0]:g}{most}")
    options = kind(**given)
    if isinstance(options, Jaccard):
        if 0 < options.longest < options.shortest:
            raise ValueError("'longest' must be at least 'shortest', or 0 for the whole word")
        if not options.longest and options.skips > 1:
            raise ValueError("with no limit on 'longest', 'skips' must be 0 or 1")
    return options
