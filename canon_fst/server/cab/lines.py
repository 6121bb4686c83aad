"""CAB's formats of a token or a sentence a line: tt, text, tj, csv, xlist and raw."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from canon_fst.errors import CanonError
from canon_fst.io.files import split_lines
from canon_fst.server.cab.options import EXPANSIONS
from canon_fst.server.documents import to_json

Json = dict[str, Any]

_BREAKS = re.compile(r"[\t\r\n]")
_LOCATION = re.compile(r"(\d{1,18}) (\d{1,18})")
_FIELD = re.compile(r"\[([^\]]*)\] ?(.*)", re.DOTALL)
_TRANSLITERATION = re.compile(r"l1=(\d) lx=(\d) l1s=(.*)", re.DOTALL)
_WEIGHTED = re.compile(r"(.*) <(-?\d{1,20}(?:\.\d+)?(?:e[-+]?\d\d?)?)>", re.DOTALL)
# Labels in a line, and their keys in JSON.
_VALUES = {name: name for name in ("exlex", "errid", "pnd", "hasmorph", "mapclass")} | {"morph/safe": "msafe"}
_LISTS = {name: name for name in ("lts", "eqpho", "eqphox", "morph", "rw", "eqrw")} | {"morph/lat": "mlatin"}
_MOOT = ("word", "tag", "lemma")


def parse_json(name: str, text: str, first_line: int = 1) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        line = first_line - 1 + error.lineno
        raise CanonError(f"{name}:{line}: malformed JSON at column {error.colno}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise CanonError(f"{name}: the JSON is nested too deeply or has too long a number") from None


def part_of(token: Json, key: str) -> dict[str, str]:
    """`moot` or `xlit`. A client's document may have anything there."""
    value = token.get(key)
    members = value.items() if isinstance(value, dict) else ()
    return {name: str(each) for name, each in members if isinstance(each, str | int | float)}


def read(file: str, chunks: Iterator[str], name: str, keeps_analyses: bool) -> Json:
    """A token is the first cell of a line."""
    body: list[Json] = []
    tokens: list[Json] = []
    for number, line in enumerate(split_lines(chunks), 1):
        text, *cells = line.rstrip("\r\n").split("\t")
        if not line.strip():
            body += [{"tokens": tokens}] if tokens else []
            tokens = []
        elif line.startswith("%%"):
            continue
        elif name == "text" and not text:
            if tokens and keeps_analyses:
                _add_fields(tokens[-1], [cell.removeprefix("+") for cell in cells])
        else:
            token: Json = {"text": text}
            tokens.append(token)
            if name == "tj" and cells and cells[0].startswith("{"):
                token.update(parse_json(file, cells[0], number), text=text)
            elif name == "tt" and cells and (location := _LOCATION.fullmatch(cells[0])):
                token["loc"] = {"off": int(location[1]), "len": int(location[2])}
                del cells[0]
            if keeps_analyses and name == "tt":
                _add_fields(token, cells)
            elif keeps_analyses and name == "csv" and cells:
                token["xlit"] = {"latin1Text": cells[0]}
                token["moot"] = dict(zip((*_MOOT, "details"), cells[1:], strict=False))
    return {"body": body + ([{"tokens": tokens}] if tokens else [])}


def _add_fields(token: Json, cells: Iterable[str]) -> None:
    """As in CAB, a field that has no key of its own goes under `other`."""
    for cell in filter(None, cells):
        label, value = found.groups() if (found := _FIELD.fullmatch(cell)) else ("", cell)
        if label == "xlit" and (found := _TRANSLITERATION.fullmatch(value)):
            token["xlit"] = {"latin1Text": found[3], "isLatin1": int(found[1]), "isLatinExt": int(found[2])}
        elif label.startswith("moot/") and label[5:] in _MOOT:
            token.setdefault("moot", {})[label[5:]] = value
        elif label in (*_LISTS, "eqlemma") and (found := _WEIGHTED.fullmatch(value)):
            token.setdefault(_LISTS.get(label, label), []).append({"hi": found[1], "w": float(found[2])})
        elif label in _VALUES:
            token[_VALUES[label]] = value
        else:
            token.setdefault("other", {}).setdefault(label, []).append(value)


def write(document: Json, name: str, level: int) -> Iterator[str]:
    for sentence in document["body"]:
        if name == "raw":
            yield " ".join(map(_normal, sentence["tokens"])) + "\n"
        else:
            yield from (_line(token, name, level) + "\n" for token in sentence["tokens"])
            yield "\n"


def _normal(token: Json) -> str:
    return _BREAKS.sub(" ", part_of(token, "moot").get("word") or _transliterated(token))


def _transliterated(token: Json) -> str:
    return part_of(token, "xlit").get("latin1Text") or str(token["text"])


def _weighted(token: Json, key: str) -> list[Json]:
    listed = token[key] if isinstance(token.get(key), list) else []
    return [each for each in listed if isinstance(each, dict) and isinstance(each.get("hi"), str)]


def _line(token: Json, name: str, level: int) -> str:
    text, moot, separator = token["text"], part_of(token, "moot"), "\t"
    if name == "csv":
        cells = [text, _transliterated(token), _normal(token), moot.get("tag", ""), moot.get("lemma", "")]
        cells += [moot.get("details", "")] * (level > 0)
    elif name == "xlist":
        cells = [
            text,
            _transliterated(token),
            *(each["hi"] for key in EXPANSIONS for each in _weighted(token, key)),
        ]
        if level > 0:
            cells, separator = sorted(set(cells)), "\n"
    elif name == "tj":
        cells = [text, to_json(token).decode()]
    elif name == "text":
        cells, separator = [text, *_fields(token)], "\n\t+"
    else:
        place = token.get("loc")
        location = [f"{place.get('off')} {place.get('len')}"] if isinstance(place, dict) else []
        cells = [text, *location, *_fields(token)]
    return separator.join(_BREAKS.sub(" ", cell) for cell in cells)


def _fields(token: Json) -> Iterator[str]:
    def weighted(label: str, key: str) -> Iterator[str]:
        for each in _weighted(token, key):
            cost = each.get("w", 0)
            yield f"[{label}] {each['hi']} <{format(cost, '.15g') if isinstance(cost, float) else cost}>"

    if "latin1Text" in (xlit := part_of(token, "xlit")):
        yield f"[xlit] l1={xlit.get('isLatin1', 1)} lx={xlit.get('isLatinExt', 1)} l1s={xlit['latin1Text']}"
    for label, key in _LISTS.items():
        yield from weighted(label, key)
    moot = part_of(token, "moot")
    yield from (f"[moot/{key}] {moot[key]}" for key in _MOOT if moot.get(key))
    yield from weighted("eqlemma", "eqlemma")
    yield from (
        f"[{label}] {token[key]}" for label, key in _VALUES.items() if isinstance(token.get(key), str | int)
    )
    for label, values in token["other"].items() if isinstance(token.get("other"), dict) else ():
        for value in values if isinstance(values, list) else [values]:
            yield f"[{label}] {value}" if label else str(value)
