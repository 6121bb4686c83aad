"""CAB's own formats. All of them hold its JSON document: {body: [{tokens: [{text, …}]}]}."""

import json
import re
from collections.abc import Iterator
from typing import Any

from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory, read_text, split_lines
from canon_fst.server.cab.options import EXPANSIONS
from canon_fst.server.documents import to_json

Json = dict[str, Any]

_BREAKS = re.compile(r"[\t\r\n]")
_LOCATION = re.compile(r"(\d{1,18}) (\d{1,18})")
_NOT_TEXT = re.compile("[\x00-\x08\ud800-\udfff]")


def read(file: InMemory, name: str) -> Json:
    chunks = read_text(file)
    return _read_json(file.name, "".join(chunks)) if name == "json" else _read_lines(chunks, name)


def _read_json(name: str, text: str) -> Json:
    """Further keys stay, so that a client finds its own again."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise CanonError(
            f"{name}:{error.lineno}: malformed JSON at column {error.colno}: {error.msg}"
        ) from None
    except (RecursionError, ValueError):
        raise CanonError(f"{name}: the JSON is nested too deeply or has too long a number") from None
    for number, sentence in enumerate(_member(document, "body", list, name)):
        for index, token in enumerate(_member(sentence, "tokens", list, f"{name}: body[{number}]")):
            place = f"{name}: body[{number}].tokens[{index}]"
            if _NOT_TEXT.search(_member(token, "text", str, place)):
                raise CanonError(f"{place}: the text has a control sign or half of a surrogate pair")
    return document


def _member(value: object, key: str, kind: type, place: str) -> Any:
    if not (isinstance(value, dict) and isinstance(value.get(key), kind)):
        raise CanonError(
            f"{place}: expected an object with the {'list' if kind is list else 'string'} '{key}'"
        )
    return value[key]


def _read_lines(chunks: Iterator[str], name: str) -> Json:
    """A token is the first cell of a line. Analyses beside it are made anew."""
    body: list[Json] = []
    tokens: list[Json] = []
    for line in split_lines(chunks):
        text, *cells = line.rstrip("\r\n").split("\t")
        if not line.strip():
            body += [{"tokens": tokens}] if tokens else []
            tokens = []
        elif not line.startswith("%%") and (text or name != "text"):
            location = _LOCATION.fullmatch(cells[0]) if cells and name == "tt" else None
            given = {"loc": {"off": int(location[1]), "len": int(location[2])}} if location else {}
            tokens.append({"text": text, **given})
    return {"body": body + ([{"tokens": tokens}] if tokens else [])}


def write(document: Json, name: str, level: int) -> bytes:
    if name == "json":
        return to_json(document, 1 if level > 0 else None) + b"\n"
    pieces = []
    for sentence in document["body"]:
        if name == "raw":
            pieces.append(" ".join(map(_normal, sentence["tokens"])) + "\n")
        else:
            pieces += [_line(token, name, level) + "\n" for token in sentence["tokens"]] + ["\n"]
    return "".join(pieces).encode(errors="replace")


def _normal(token: Json) -> str:
    return _BREAKS.sub(" ", token["moot"]["word"] if "moot" in token else token["text"])


def _line(token: Json, name: str, level: int) -> str:
    text, moot = token["text"], token.get("moot", {})
    transliteration = token.get("xlit", {}).get("latin1Text", text)
    separator = "\t"
    if name == "csv":
        cells = [text, transliteration, _normal(token), moot.get("tag", ""), moot.get("lemma", "")]
        cells += [moot.get("details", "")] * (level > 0)
    elif name == "xlist":
        cells = [text, transliteration, *(each["hi"] for key in EXPANSIONS for each in token.get(key, ()))]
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
    if xlit := token.get("xlit"):
        yield f"[xlit] l1={xlit['isLatin1']} lx={xlit['isLatinExt']} l1s={xlit['latin1Text']}"
    for key in ("eqpho", "eqrw"):
        yield from (f"[{key}] {each['hi']} <{each['w']:g}>" for each in token.get(key, ()))
    moot = token.get("moot", {})
    yield from (f"[moot/{key}] {moot[key]}" for key in ("word", "tag", "lemma") if moot.get(key))
    yield from (f"[eqlemma] {each['hi']} <{each['w']:g}>" for each in token.get("eqlemma", ()))
