"""/query and /query/list, as the web service of DTA::CAB has them."""

from collections.abc import Iterator
from urllib.parse import unquote_to_bytes

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from canon_fst.errors import CanonError
from canon_fst.io.files import InMemory
from canon_fst.search.lemmas import can_lemmatize
from canon_fst.server.cab import analysis as cab_analysis
from canon_fst.server.cab import options as cab_options
from canon_fst.server.cab.options import CHAINS, FORMATS, is_true
from canon_fst.server.documents import to_json
from canon_fst.server.exchange import attachment, run, unpacked_size
from canon_fst.server.workers import ANNOTATING, EXPANDING, SHORT

router = APIRouter()

_MOST_FIELDS, _LONGEST_OPTION, _ESCAPES_AT_ONCE = 1000, 200, 1 << 16
_SECONDS_TO_FILTER = 5
_URLENCODED, _MULTIPART = "application/x-www-form-urlencoded", "multipart/form-data"


def _described(*parameters: tuple[str, str, str]) -> dict[str, object]:
    return {
        "parameters": [
            {
                "name": name,
                "in": "query",
                "description": text,
                "schema": {"type": "string", "examples": [example]},
            }
            for name, text, example in parameters
        ]
    }


_OPTIONS = (
    ("a", "A chain from /query/list.", "default"),
    ("fmt", f"Of input and output, or ifmt and ofmt for each: {', '.join(FORMATS)}.", "json"),
    ("pretty", "1 indents JSON, adds a column to csv and sorts xlist.", "1"),
    ("raw", "1 answers as text/plain, not as an attachment.", "1"),
)
_QUERY = _described(("q", "Raw text.", "Jch gieng bey der Thür"), ("qd", "A document.", ""), *_OPTIONS)
_POSTED = _described(*_OPTIONS) | {
    "requestBody": {
        "description": "A form with q or qd and further options, or else the document itself.",
        "content": {"text/plain": {"example": "Jch\ngieng\n"}, _URLENCODED: {}, _MULTIPART: {}},
    }
}


@router.head("/query", include_in_schema=False)
async def is_up() -> Response:
    return Response()


@router.post(
    "/query", summary="Analyze a document as CAB does", response_class=Response, openapi_extra=_POSTED
)
@router.get("/query", summary="Analyze as CAB does", response_class=Response, openapi_extra=_QUERY)
async def query(request: Request) -> Response:
    """Unknown options are ignored."""
    fields = await _fields(request)
    given = _as_text(fields)
    if not (name := "q" if fields.get("q") else "qd" if "qd" in fields else "q" if "q" in fields else ""):
        raise CanonError("no query: send q (raw text) or qd (a document), or a document as text/plain")
    options, file = cab_options.parse(given, name == "q"), InMemory(name, fields[name])
    effort = (
        EXPANDING if options.chain.expansions else ANNOTATING if options.annotate and can_lemmatize() else 1
    )
    weight = effort * await unpacked_size(request, file)
    answer = await run(request, cab_analysis.analyze, file, options, weight=weight)
    if is_true(given.get("raw", "")):
        return Response(answer, media_type="text/plain")
    extension, media_type, *_ = FORMATS[options.writer]
    return attachment(answer, media_type, given.get("file") or given.get("q", "")[:32], extension)


_FILTER = _described(
    ("a", "A regular expression that names must match.", "norm"), ("fmt", "json or tt.", "tt")
)


@router.post("/query/list", include_in_schema=False)
@router.get("/query/list", summary="List CAB's chains", response_class=Response, openapi_extra=_FILTER)
async def chains(request: Request) -> Response:
    """One name a line, or a JSON array."""
    given, names = _as_text(await _fields(request)), sorted(CHAINS)
    if pattern := given.get("a"):
        try:
            # A pattern can take for ever, so it runs where it can be stopped and holds up no short request.
            workers, job = request.app.state.workers, cab_analysis.chain_names
            names = await workers.run(job, pattern, weight=SHORT + 1, seconds=_SECONDS_TO_FILTER)
        except TimeoutError:
            raise CanonError("a: the regular expression takes too long") from None
    if FORMATS[cab_options.writer_of(given)].media_type == "text/xml":
        listed = "".join(f'<a name="{name}"/>' for name in names)
        return Response(f"<analyzers>{listed}</analyzers>\n", media_type="text/xml")
    if cab_options.writer_of(given) == "json":
        return Response(to_json(names), media_type="application/json")
    return Response("".join(f"{name}\n" for name in names), media_type="text/plain")


async def _fields(request: Request) -> dict[str, bytes]:
    """Values stay bytes, since a document may be in any encoding. The URL's beat the body's."""
    fields: dict[str, bytes] = {}
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if request.method == "POST" and kind == _MULTIPART:
        async with request.form(max_part_size=request.app.state.config.most_bytes) as form:
            for name, value in form.multi_items():
                fields[name] = (
                    value.encode(errors="replace") if isinstance(value, str) else await value.read()
                )
    elif (body := await request.body()) and request.method == "POST":
        fields = await run_in_threadpool(_decoded, body) if kind == _URLENCODED else {"qd": body}
    return fields | _decoded(request.scope["query_string"])


def _decoded(form: bytes) -> dict[str, bytes]:
    pairs = (field.replace(b"+", b" ").partition(b"=") for field in form.split(b"&", _MOST_FIELDS))
    return {
        unquote_to_bytes(name[:_LONGEST_OPTION]).decode(errors="replace"): b"".join(_unescaped(value))
        for name, _, value in pairs
    }


def _unescaped(value: bytes) -> Iterator[bytes]:
    """In pieces, because urllib needs fifty times a value's size and lets no other thread run meanwhile."""
    start = 0
    while start < len(value):
        end = found if (found := value.find(b"%", start + _ESCAPES_AT_ONCE)) > 0 else len(value)
        yield unquote_to_bytes(value[start:end])
        start = end


def _as_text(fields: dict[str, bytes]) -> dict[str, str]:
    return {name: value[:_LONGEST_OPTION].decode(errors="ignore") for name, value in fields.items()}
