"""CAB's own formats. All of them hold its JSON document: {body: [{tokens: [{text, …}]}]}."""

import re
from typing import Any

from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory, read_text
from canon_fst.server.cab import flat_xml, lines
from canon_fst.server.cab.lines import Json
from canon_fst.server.documents import to_json

_NOT_TEXT = re.compile("[\x00-\x08\ud800-\udfff]")


def read(file: InMemory, name: str, keeps_analyses: bool) -> Json:
    """Further keys stay, so that a client finds its own again. In a line of cells, all are analyses."""
    chunks = read_text(file)
    if name == "json":
        document = lines.parse_json(file.name, "".join(chunks))
    elif name in flat_xml.NAMES:
        document = flat_xml.read(file.name, chunks)
    else:
        document = lines.read(file.name, chunks, name, keeps_analyses)
    for number, sentence in enumerate(_member(document, "body", list, file.name)):
        for index, token in enumerate(_member(sentence, "tokens", list, f"{file.name}: body[{number}]")):
            place = f"{file.name}: body[{number}].tokens[{index}]"
            if _NOT_TEXT.search(_member(token, "text", str, place)):
                raise CanonError(f"{place}: the text has a control sign or half of a surrogate pair")
    return document


def _member(value: object, key: str, kind: type, place: str) -> Any:
    if not (isinstance(value, dict) and isinstance(value.get(key), kind)):
        raise CanonError(
            f"{place}: expected an object with the {'list' if kind is list else 'string'} '{key}'"
        )
    return value[key]


def write(document: Json, name: str, level: int) -> bytes:
    if name == "json":
        return to_json(document, 1 if level > 0 else None) + b"\n"
    pieces = flat_xml.write(document, name) if name in flat_xml.NAMES else lines.write(document, name, level)
    return "".join(pieces).encode(errors="replace")
