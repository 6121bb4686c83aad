"""The parameters of DTA::CAB's /query."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from canon_fst.errors import CanonError
from canon_fst.server.config import Refusal


class Chain(NamedTuple):
    method: str | None
    """None only tokenizes or converts."""
    expansions: tuple[str, ...] = ()
    profile: str | None = None


EXPANSIONS = {"eqpho": "sound", "eqrw": "rewrite", "eqlemma": "lemma"}
_PERIODS = {"1600-1700": "middle", "1700-1800": "late", "1800-1900": "late"}
_BY_PERIOD = {
    **{name: Chain("hmm") for name in ("default", "norm", "lemma")},
    **{name: Chain("rw") for name in ("default1", "norm1", "lemma1")},
    "expand": Chain("hmm", tuple(EXPANSIONS)),
}
CHAINS = {
    **_BY_PERIOD,
    **{
        f"{name}.{period}": chain._replace(profile=profile)
        for name, chain in _BY_PERIOD.items()
        for period, profile in _PERIODS.items()
    },
    **{f"expand.{name}": Chain("hmm", (name,)) for name in EXPANSIONS},
    "expand.all": _BY_PERIOD["expand"],
    "all": _BY_PERIOD["expand"],
    "null": Chain(None),
}


class Format(NamedTuple):
    extension: str
    media_type: str = "text/plain"
    aliases: tuple[str, ...] = ()
    holds_annotations: bool = True


FORMATS = {
    "json": Format("json", "application/json"),
    "csv": Format("csv"),
    "tt": Format("tt", aliases=("t", "cab-tt")),
    "tj": Format("tj"),
    "text": Format("txt", aliases=("txt",)),
    "raw": Format("raw", holds_annotations=False),
    "xlist": Format("xl", aliases=("xl",), holds_annotations=False),
    "conllu": Format("conllu"),
    "tcf": Format("tcf.xml", "text/tcf+xml"),
    "tcf-orth": Format("tcf.xml", "text/tcf+xml", ("tcf-web",), holds_annotations=False),
    "tei-ling": Format("tei.xml", "text/xml", ("teiws-ling",)),
}
_NAMES = {alias: name for name, known in FORMATS.items() for alias in (name, *known.aliases)}
_ONLY_READ = {
    **dict.fromkeys(["tei", "tei-fast", "teiws"], "tei-ling"),
    **dict.fromkeys(["tcf-tok", "tcf-pos", "tcf-text"], "tcf"),
}


class Options(NamedTuple):
    chain: Chain
    reader: str
    writer: str
    level: int
    annotate: bool
    """Whether lemmas and tags are wanted; the tagger may still be missing."""


def is_true(value: str) -> bool:
    """As in Perl."""
    return value not in ("", "0")


def parse(given: Mapping[str, str], is_raw_text: bool) -> Options:
    """Unknown names are ignored."""
    name = (given.get("a") or "default").removeprefix("dta.cab.")
    if name not in CHAINS:
        raise Refusal(404, f"unknown analyzer '{name[:50]}'; /query/list has the known ones")
    chain, writer = CHAINS[name], writer_of(given)
    reader = "raw" if is_raw_text else _format(_input_format(given), _NAMES | _ONLY_READ, "input")
    if not (level := re.fullmatch(r"-?\d{1,3}", given.get("pretty") or "0")):
        raise CanonError("pretty must be a small whole number")
    tags = all(is_true(given.get(f"{part}_enabled", "1")) for part in ("moot", "mootsub"))
    enabled = tuple(name for name in chain.expansions if is_true(given.get(f"{name}_enabled", "1")))
    annotate = tags and bool(chain.method) and FORMATS[writer].holds_annotations
    return Options(chain._replace(expansions=enabled), reader, writer, int(level[0]), annotate)


def _input_format(given: Mapping[str, str]) -> str:
    return given.get("ifmt") or given.get("format") or given.get("fmt") or "tt"


def writer_of(given: Mapping[str, str]) -> str:
    return _format(given.get("ofmt") or _input_format(given), _NAMES, "output")


def _format(name: str, known: Mapping[str, str], side: str) -> str:
    if name.lower() not in known:
        raise CanonError(f"unknown {side} format '{name[:50]}'; choose from {', '.join(FORMATS)}")
    return known[name.lower()]
