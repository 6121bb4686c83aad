"""What the routes share: handing a request to a worker, and sending a file back."""

import asyncio
import re
from typing import Any
from urllib.parse import quote

from fastapi import Request, Response, UploadFile
from fastapi.concurrency import run_in_threadpool

from canon_fst.errors import CanonError
from canon_fst.formats.docx.package import declared_size
from canon_fst.formats.guess import ZIP_MAGIC
from canon_fst.io.files import InMemory, read_bytes
from canon_fst.server.config import Refusal
from canon_fst.server.guard import too_large
from canon_fst.server.workers import SHORT, Job

_CLIENT_LEFT = 499
_LONGEST_NAME = 100


async def run(request: Request, job: Job, *arguments: object, weight: int = 0) -> Any:
    """Long work ends when its client leaves. The request's body must have been read."""
    work = request.app.state.workers.run(job, *arguments, weight=weight)
    if weight <= SHORT:
        return await work
    working, leaving = asyncio.ensure_future(work), asyncio.ensure_future(_departure(request))
    try:
        await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise Refusal(_CLIENT_LEFT, "the client has left")
        return working.result()
    finally:
        working.cancel()
        leaving.cancel()


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


async def in_memory(upload: UploadFile) -> InMemory:
    """The name only tells the format and labels the output."""
    name = re.split(r"[/\\]", upload.filename or "")[-1][-_LONGEST_NAME:]
    return InMemory("".join(filter(str.isprintable, name)) or "upload", await upload.read())


def text_in_memory(name: str, text: str) -> InMemory:
    try:
        # The mark says what the encoding is, and keeps one at the start of the text from being dropped.
        return InMemory(name, text.encode("utf-8-sig"))
    except UnicodeEncodeError as error:
        raise CanonError(f"{name}: half of a surrogate pair at character {error.start}") from None


async def unpacked_size(request: Request, file: InMemory) -> int:
    """The limit holds for what a gzipped file or a Word file unpacks to."""
    limit = request.app.state.config.most_bytes

    def measure() -> int:
        content = bytearray()
        for chunk in read_bytes(file):
            content += chunk
            if len(content) > limit:
                break
        is_archive = len(content) <= limit and content.startswith(ZIP_MAGIC)
        if (size := declared_size(bytes(content)) if is_archive else len(content)) > limit:
            raise Refusal(413, too_large(limit, "the unpacked file"))
        return size

    is_packed = file.content.startswith((b"\x1f\x8b", ZIP_MAGIC))
    return await run_in_threadpool(measure) if is_packed else len(file.content)


def attachment(content: bytes, media_type: str, stem: str, extension: str) -> Response:
    stem = re.sub(r"[^\w.-]+", "_", stem[:_LONGEST_NAME]).strip("._") or "data"
    name = f"{stem}.{extension}"
    plain = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    header = f'attachment; filename="{plain}"' + (
        f"; filename*=UTF-8''{quote(name)}" if plain != name else ""
    )
    return Response(content, media_type=media_type, headers={"Content-Disposition": header})
