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
    has_map_class: bool = False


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
    **dict.fromkeys(["expand.old", "expand.ext"], Chain("hmm", ("eqpho", "eqrw"))),
    **dict.fromkeys(["default.lemma", "default.moot"], Chain("hmm")),
    **dict.fromkeys(["default.lemma1", "default.moot1"], Chain("rw")),
    **dict.fromkeys(["default.xlit", "sub.xlit"], Chain("xlit")),
    "caberr": Chain("hmm", has_map_class=True),
    "caberr1": Chain("rw", has_map_class=True),
    **dict.fromkeys(["null", "sub.null", "clean"], Chain(None)),
}


class Format(NamedTuple):
    extension: str
    media_type: str = "text/plain"
    aliases: str = ""
    """CAB also has them with hyphens and plus signs in various places."""
    holds_annotations: bool = True


_XML, _TCF = "text/xml", "text/tcf+xml"
FORMATS = {
    "json": Format("json", "application/json", "jsonxs"),
    "csv": Format("csv"),
    "tt": Format("tt", aliases="t ttt cabt cabtt"),
    "tj": Format("tj", aliases="tjson cabtj"),
    "text": Format("txt", aliases="txt cabtxt cabtext"),
    "raw": Format("raw", aliases="rawhttp rawperl rawwaste", holds_annotations=False),
    "xlist": Format("xl", aliases="xl expandlist", holds_annotations=False),
    "conllu": Format("conllu", aliases="cabconllu"),
    "tcf": Format("tcf.xml", _TCF, "tcfxml fulltcf xtcf"),
    "tcf-orth": Format("tcf.xml", _TCF, "tcfweb", holds_annotations=False),
    "tcf-pos": Format("tcf.xml", _TCF),
    "tcf-tok": Format("tcf.xml", _TCF, "tcftext", holds_annotations=False),
    "tei": Format("tei.xml", _XML, "xml teixml cxml chrxml teiws teiw teiwsxml wstxml"),
    "tei-fast": Format("tei.xml", _XML, "ftei fteixml fastteixml"),
    "tei-ling": Format(
        "tei.xml",
        _XML,
        "ltei lteixml lingteixml teiwsling teiwslingxml teilingws lingteiws lteiws lteiwsxml lteiw teilws "
        "teiwsl lwstxml",
    ),
    "cab-xml": Format("xml", _XML, "xmlnative"),
    "txml": Format("t.xml", _XML, "twxml xmltokwrap"),
    "ftxml": Format("ft.xml", _XML, "ftwxml xmltokwrapfast"),
    "ltxml": Format("lt.xml", _XML, "lxml lingxml ltwxml xmlling"),
}
# A plus sign in a URL arrives as a space.
_NO_JOINTS = str.maketrans("", "", "-+ ")
_NAMES = {
    alias.translate(_NO_JOINTS): name
    for name, known in FORMATS.items()
    for alias in (name, *known.aliases.split())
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
    reader = "raw" if is_raw_text else _format(_input_format(given), "input")
    if not (level := re.fullmatch(r"-?\d{1,3}", given.get("pretty") or "0")):
        raise CanonError("pretty must be a small whole number")
    tags = all(is_true(given.get(f"{part}_enabled", "1")) for part in ("moot", "mootsub"))
    enabled = tuple(name for name in chain.expansions if is_true(given.get(f"{name}_enabled", "1")))
    annotate = tags and chain.method in ("hmm", "rw") and FORMATS[writer].holds_annotations
    return Options(chain._replace(expansions=enabled), reader, writer, int(level[0]), annotate)


def _input_format(given: Mapping[str, str]) -> str:
    return given.get("ifmt") or given.get("format") or given.get("fmt") or "tt"


def writer_of(given: Mapping[str, str]) -> str:
    return _format(given.get("ofmt") or _input_format(given), "output")


def _format(name: str, side: str) -> str:
    if not (known := _NAMES.get(name.lower().translate(_NO_JOINTS))):
        raise CanonError(f"unknown {side} format '{name[:50]}'; choose from {', '.join(FORMATS)}")
    return known
