"""Files through the pipeline to their output, on one core or several."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, count, groupby, islice
from typing import NamedTuple, Protocol

from canon_fst import formats
from canon_fst.errors import CanonError
from canon_fst.formats.source import Document
from canon_fst.io.files import StrPath
from canon_fst.model.folder import DEFAULT_FOLDER
from canon_fst.normalize.annotation import Annotator
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import Normalized, Passage
from canon_fst.text.tokenizer import tokenize

# Neighbouring passages share their rare words, so a worker gets about a book's worth at a time.
_LONGEST_BLOCK = 16
# Keeps the workers busy while the input is still read only a little ahead.
_QUEUED_PER_WORKER = 3


class Preparation(Hashable, Protocol):
    """Changes passages before they are normalized, and then ties the result to the input again."""

    def passages(self, document: Document) -> Iterator[Passage]: ...

    def restore(self, normalized: Normalized) -> Normalized: ...

    def dependencies(self) -> Iterable[StrPath | None]: ...


class Request(NamedTuple):
    settings: Settings
    reader: str | None = None
    writer: str | None = None
    annotate: bool = False
    preparation: Preparation | None = None

    def dependencies(self) -> Iterable[StrPath | None]:
        yield from (self.settings.model or DEFAULT_FOLDER, self.settings.language_model)
        yield from self.settings.exceptions
        yield from self.preparation.dependencies() if self.preparation else ()

    def start(self) -> Callable[[StrPath], tuple[str | None, Iterable[str]]]:
        return _Worker(self)


class _Task(NamedTuple):
    passage: Passage | tuple[str, int]
    """Plain text travels with its offset, and is tokenized by the worker."""
    writer: str
    file: str


# Formats that are written passage by passage come back from a worker as text.
_Result = str | Normalized


class _Worker:
    def __init__(self, request: Request) -> None:
        self._request, self._pipeline = request, Pipeline(request.settings)
        self._annotator = Annotator() if request.annotate else None

    def __call__(self, path: StrPath) -> tuple[str | None, Iterable[str]]:
        """One whole file: its extension if the format changes, and its text."""
        results = ((document, self.run(task)) for document, task in _tasks([path], self._request))
        document, name, pieces = next(_outputs(results, self._request))
        writer = formats.WRITERS[name]
        extension = None if name == document.format else writer.extension
        return extension, chain([writer.head()], pieces, [writer.foot()])

    def run(self, task: _Task) -> _Result:
        passage = task.passage if isinstance(task.passage, Passage) else tokenize(*task.passage)
        normalized = self._pipeline.run(passage)
        if self._request.preparation:
            normalized = self._request.preparation.restore(normalized)
        if self._annotator:
            normalized.annotations = self._annotator.annotate(normalized)
        return formats.render(task.writer, normalized, task.file)


def normalize_files(paths: Sequence[StrPath | None], request: Request, jobs: int = 1) -> Iterator[str]:
    """One output for all files, in pieces. It is the same for any number of jobs."""
    worker = _Worker(request)  # Also for several jobs, so that a bad setting fails here.
    tasks = _tasks(paths, request)
    if jobs > 1:
        results = _in_workers(tasks, worker, request, jobs)
    else:
        results = ((document, worker.run(task)) for document, task in tasks)
    writer, last = None, "\n"
    for document, name, pieces in _outputs(results, request):
        is_first, writer = writer is None, formats.WRITERS[name]
        if len(paths) > 1 and not writer.is_streamed:
            raise CanonError(
                f"{document.name}: {name} output holds one document; pass -o with a folder, or --to text"
            )
        if is_first:
            yield writer.head()
        elif not last.endswith(("\n", "\r")):
            yield "\n"  # The end of one file must not run into the start of the next.
        for piece in pieces:
            last = piece or last
            yield piece
    if writer:
        yield writer.foot()


def _tasks(paths: Iterable[StrPath | None], request: Request) -> Iterator[tuple[Document, _Task]]:
    for path in paths:
        document = formats.read(path, request.reader, request.settings.encoding)
        writer = formats.choose_writer(document, request.writer, request.annotate)
        passages: Iterator[Passage | tuple[str, int]] = document.stretches or document.passages
        if request.preparation:
            passages = request.preparation.passages(document)
        # A document without words has an output too.
        for passage in chain([next(passages, Passage())], passages):
            yield document, _Task(passage, writer, document.name)


def _outputs(
    results: Iterable[tuple[Document, _Result]], request: Request
) -> Iterator[tuple[Document, str, Iterable[str]]]:
    """Each document with the name of its output format and its output."""
    for document, group in groupby(results, key=lambda pair: pair[0]):
        name = formats.choose_writer(document, request.writer, request.annotate)
        yield document, name, formats.finish(name, document, (result for _, result in group))


_worker: _Worker | None = None


def _in_workers(
    tasks: Iterator[tuple[Document, _Task]], worker: _Worker, request: Request, jobs: int
) -> Iterator[tuple[Document, _Result]]:
    from concurrent.futures import BrokenExecutor, Future

    from canon_fst.jobs.pool import process_pool

    global _worker
    _worker = worker  # Where processes are forked, they inherit it.
    queued: deque[tuple[tuple[Document, ...], Future[list[_Result]]]] = deque()
    try:
        with process_pool(jobs, partial(_start_worker, request)) as workers:
            # Blocks begin small, so that a short input is shared too.
            for number in count(jobs):
                if block := list(islice(tasks, min(_LONGEST_BLOCK, number // jobs))):
                    documents, work = zip(*block, strict=True)
                    queued.append((documents, workers.submit(_work, work)))
                elif not queued:
                    break
                if not block or len(queued) > _QUEUED_PER_WORKER * jobs:
                    documents, results = queued.popleft()
                    yield from zip(documents, results.result(), strict=True)
    except BrokenExecutor:
        raise CanonError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None
    finally:
        _worker = None


def _start_worker(request: Request) -> None:
    global _worker
    _worker = _worker or _Worker(request)


def _work(tasks: Sequence[_Task]) -> list[_Result]:
    assert _worker is not None
    return [_worker.run(task) for task in tasks]
