"""The JSON API, and the further routes that the page needs."""

import re
from pathlib import PurePath
from typing import Annotated, Any

from fastapi import APIRouter, Depends, File, Form, Query, Request, Response, UploadFile
from fastapi.concurrency import run_in_threadpool
from pydantic import Field, NonNegativeInt, TypeAdapter, ValidationError

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.normalize.review.corrections import Corrections, read_corrections
from canon_fst.search.terms import LONGEST_WORD
from canon_fst.server import documents, editing, schemas, words
from canon_fst.server.config import Choices
from canon_fst.server.exchange import attachment, in_memory, run, text_in_memory, unpacked_size
from canon_fst.server.schemas import Method, Reader, Relation, Writer
from canon_fst.server.workers import ANNOTATING

router = APIRouter()

_JSON = "application/json"
_LINE_WEIGHT = 100
# Ordering questions takes about as long as normalizing a tenth as many bytes.
_QUESTION_BYTES = 10
_MEDIA_TYPES = {
    "xml": "text/xml",
    "html": "text/html",
    "csv": "text/csv",
    "jsonl": "application/jsonl",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
# A form has no tab and no line break, which would break the formats that have rows.
_CORRECTIONS = TypeAdapter(
    dict[NonNegativeInt, Annotated[str, Field(max_length=200, pattern=r"^[^\s\p{Cc}]+( [^\s\p{Cc}]+)*$")]]
)

_Word = Annotated[str, Query(min_length=1, max_length=200, examples=["Theyl"])]
_Query = Annotated[
    str, Query(max_length=500, description="A word or phrase. * is any letters.", examples=["Teil"])
]
_By = Annotated[list[Relation], Query(description="May be repeated. The default is canonical.")]
_Files = Annotated[
    list[Annotated[str, Field(max_length=500)]],
    Query(max_length=100, description="A file or folder of the index, or a glob. May be repeated."),
]
_Profile = Annotated[str | None, Form(max_length=100, description=schemas.PROFILE)]
_Encoding = Annotated[
    str | None, Form(pattern=r"^[\w.-]{1,40}$", description="If the file does not show it.")
]


def _plain(choice: Any) -> Any:
    """Workers get strings, so that they need not import FastAPI."""
    return list(map(str, choice)) if isinstance(choice, list) else choice and str(choice)


async def _manner(
    by: _By = [],  # noqa: B006 (FastAPI copies it)
    compounds: Annotated[bool, Query(description="Also as a member of a compound.")] = False,
    since: Annotated[int | None, Query(ge=1, le=9999, description="The first year.")] = None,
    until: Annotated[int | None, Query(ge=1, le=9999, description="The last year.")] = None,
    file: _Files = [],  # noqa: B006
) -> dict[str, Any]:
    """The arguments that all queries take. A client names files as the answers do, and no others."""
    files = [name.lstrip("/") for name in file if name.lstrip("/")]
    return {"by": _plain(by), "compounds": compounds, "since": since, "until": until, "files": files}


_Manner = Annotated[dict[str, Any], Depends(_manner)]


@router.post("/api/normalize", summary="Normalize running text", response_model=schemas.NormalizedText)
async def normalize(request: Request, body: schemas.Text) -> Response:
    """The modern text, and each token with its offsets and candidates."""
    text, choices = text_in_memory("text", body.text), Choices(str(body.method), body.profile, body.keep_case)
    answer = await run(request, documents.normalize, text, choices, weight=len(text.content))
    return Response(answer, media_type=_JSON)


@router.post("/api/convert", summary="Normalize a file of any format", response_class=Response)
async def convert(
    request: Request,
    file: UploadFile,
    reader: Annotated[Reader | None, Form(alias="from", description="By default it is guessed.")] = None,
    to: Annotated[Writer | None, Form(description="By default the input's format.")] = None,
    method: Annotated[Method, Form()] = Method.hmm,
    profile: _Profile = None,
    keep_case: Annotated[bool | None, Form()] = None,
    annotate: Annotated[bool, Form(description="Add lemmas and STTS tags.")] = False,
    encoding: _Encoding = None,
    corrections: Annotated[
        UploadFile | None,
        File(description='A file saved by the page, or modern forms by token number from 0: {"3": "Tor"}'),
    ] = None,
) -> Response:
    """Gives the bytes that canon-fst normalize writes."""
    upload, choices = await in_memory(file), Choices(str(method), profile, keep_case)
    weight = await unpacked_size(request, upload) * (ANNOTATING if annotate else 1)
    picked = await _read_corrections(corrections) if corrections else {}
    arguments = upload, _plain(reader), _plain(to), encoding, choices, annotate, picked
    name, content = await run(request, documents.convert, *arguments, weight=weight)
    extension, stem = formats.WRITERS[name].extension, PurePath(upload.name.removesuffix(".gz")).stem
    return attachment(content, _MEDIA_TYPES.get(extension, "text/plain"), f"{stem}.modern", extension)


async def _read_corrections(upload: UploadFile) -> dict[int, str] | Corrections:
    file = await in_memory(upload)
    if re.search(rb'"format"\s*:', file.content):
        return await run_in_threadpool(read_corrections, file)
    try:
        return _CORRECTIONS.validate_json(file.content)
    except ValidationError as error:
        first = error.errors()[0]
        raise CanonError(f"corrections: {': '.join(map(str, [*first['loc'][:1], first['msg']]))}") from None


@router.post("/page/preview", include_in_schema=False)
async def preview(
    request: Request,
    file: UploadFile,
    pasted: Annotated[bool, Form()] = False,
    profile: _Profile = None,
    encoding: _Encoding = None,
    corrections: UploadFile | None = None,
) -> Response:
    upload, work = await in_memory(file), await in_memory(corrections) if corrections else None
    weight = await unpacked_size(request, upload) + (await unpacked_size(request, work) if work else 0)
    arguments = upload, pasted, encoding, Choices(profile=profile), work
    return Response(await run(request, editing.preview, *arguments, weight=weight), media_type=_JSON)


@router.post("/page/agenda", include_in_schema=False)
async def agenda(request: Request, questions: UploadFile, answers: UploadFile) -> Response:
    asked, given = await questions.read(), await answers.read()
    weight = (len(asked) + len(given)) // _QUESTION_BYTES
    return Response(await run(request, editing.agenda, asked, given, weight=weight), media_type=_JSON)


@router.get("/api/explain", summary="Explain a word", response_model=schemas.Explanation)
async def explain(
    request: Request,
    word: _Word,
    profile: Annotated[str | None, Query(max_length=100, description=schemas.PROFILE)] = None,
) -> Any:
    """Its candidates out of context, best first, with the rules that lead to each."""
    return await run(request, words.explain, word, profile or None)


@router.get("/api/ocr", summary="Suggest corrections of an OCR token", response_model=schemas.Suggestions)
async def suggest(
    request: Request,
    word: Annotated[str, Query(min_length=1, max_length=LONGEST_WORD, examples=["Freyheir"])],
    edits: Annotated[int, Query(ge=0, le=2, description="The most letters that were misread.")] = 1,
    limit: Annotated[int, Query(ge=1, le=1000)] = 10,
) -> Any:
    """Likeliest first. Each tells the old spelling from the misreading."""
    return await run(request, words.suggest, word, edits, limit)


@router.get("/api/expand", summary="List a word's spellings", response_model=schemas.Expansion)
async def expand(
    request: Request,
    word: _Query,
    manner: _Manner,
    limit: Annotated[int | None, Query(ge=1, description="By default all attested, or 10 generated.")] = None,
) -> Any:
    """The attested ones with their counts or, without an index, the likely ones."""
    return await run(request, words.expand, word, manner, limit)


@router.get("/api/search", summary="Search the index", response_model=schemas.SearchResult)
async def search(
    request: Request,
    query: _Query,
    manner: _Manner,
    limit: Annotated[int, Query(ge=0, le=1000)] = 50,
    offset: Annotated[int, Query(ge=0)] = 0,
    context: Annotated[int, Query(ge=0, le=100, description="Words on each side.")] = 6,
) -> Any:
    """Concordance lines by year, file and position."""
    return await run(
        request, words.search, query, manner, limit, offset, context, weight=limit * _LINE_WEIGHT
    )


@router.get("/api/health", summary="Check the server", response_model=schemas.Health)
async def health(request: Request) -> Any:
    """A worker answers, so this shows that requests get through."""
    fixed = {
        "status": "ok",
        "version": request.app.version,
        "most_bytes": request.app.state.config.most_bytes,
    }
    return fixed | await run(request, words.health)
