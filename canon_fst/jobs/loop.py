"""Files through the pipeline to their output, on one core or several."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import chain, count, groupby, islice
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from canon_fst import formats
from canon_fst.errors import CanonError, working_on
from canon_fst.formats.source import Document
from canon_fst.formats.xml.selection import Selection
from canon_fst.io.files import Output, StrPath
from canon_fst.model.folder import DEFAULT_FOLDER
from canon_fst.normalize.annotation import Annotator
from canon_fst.normalize.pipeline import Pipeline, Settings
from canon_fst.text.document import Normalized, Passage
from canon_fst.text.tokenizer import tokenize

# Neighbouring passages share their rare words, so a worker gets about a book's worth at a time.
_LONGEST_BLOCK = 16

_Passage = TypeVar("_Passage")


class Preparation(Hashable, Protocol):
    """Changes passages before they are normalized, and then ties the result to the input again."""

    def passages(self, document: Document) -> Iterator[Passage]: ...

    def restore(self, normalized: Normalized) -> Normalized: ...

    def dependencies(self) -> Iterable[StrPath | None]: ...


class Steps(NamedTuple):
    """What is done to each passage between reading and writing."""

    pipeline: Pipeline
    amend: Callable[[Normalized], Normalized] | None = None
    annotator: Annotator | None = None

    def run(self, passage: Passage) -> Normalized:
        normalized = self.pipeline.run(passage)
        if self.amend:
            normalized = self.amend(normalized)
        if self.annotator:
            normalized.annotations = self.annotator.annotate(normalized)
        return normalized

    def over(self, document: Document) -> Iterator[Normalized]:
        return map(self.run, _at_least_one(document.passages))


def write_document(
    document: Document, writer: str, results: Iterable[Normalized], **options: object
) -> Iterator[Output]:
    """One whole output, in pieces. `options` are those of a writer that is not streamed."""
    rendered = (formats.render(writer, normalized, document.name) for normalized in results)
    return _framed(writer, formats.finish(writer, document, rendered, **options))


def _framed(writer: str, pieces: Iterable[Output]) -> Iterator[Output]:
    return chain([formats.WRITERS[writer].head()], pieces, [formats.WRITERS[writer].foot()])


def _at_least_one(passages: Iterator[_Passage]) -> Iterator[_Passage | Passage]:
    """A document without words has an output too."""
    return chain([next(passages, Passage())], passages)


class Request(NamedTuple):
    settings: Settings
    reader: str | None = None
    writer: str | None = None
    annotate: bool = False
    preparation: Preparation | None = None
    selection: Selection | None = None

    def dependencies(self) -> Iterable[StrPath | None]:
        yield from (self.settings.model or DEFAULT_FOLDER, self.settings.language_model)
        yield from self.settings.exceptions
        yield from self.preparation.dependencies() if self.preparation else ()

    def start(self) -> Callable[[StrPath], tuple[str | None, Iterable[Output]]]:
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
        self._request, restore = request, request.preparation.restore if request.preparation else None
        self._steps = Steps(Pipeline(request.settings), restore, Annotator() if request.annotate else None)

    def __reduce__(self) -> tuple[object, ...]:
        """A process that does not inherit the model loads it for itself."""
        return _Worker, (self._request,)

    def __call__(self, path: StrPath) -> tuple[str | None, Iterable[Output]]:
        """One whole file: its extension if the format changes, and its text."""
        results = ((document, self.run(task)) for document, task in _tasks([path], self._request))
        document, name, pieces = next(_outputs(results, self._request))
        return None if name == document.format else formats.WRITERS[name].extension, _framed(name, pieces)

    def run(self, task: _Task) -> _Result:
        with working_on(task.file):
            passage = task.passage if isinstance(task.passage, Passage) else tokenize(*task.passage)
            return formats.render(task.writer, self._steps.run(passage), task.file)

    def run_block(self, tasks: Sequence[_Task]) -> list[_Result]:
        return list(map(self.run, tasks))


def normalize_files(
    paths: Sequence[StrPath | None], request: Request, jobs: int = 1, output: str | None = None
) -> Iterator[Output]:
    """One output for all files, in pieces. It is the same for any number of jobs.

    `output` is the name of the file that it will go to.
    """
    worker = _Worker(request)  # Also for several jobs, so that a bad setting fails here.
    tasks = _tasks(paths, request)
    if jobs > 1:
        results = _in_workers(tasks, worker, jobs)
    else:
        results = ((document, worker.run(task)) for document, task in tasks)
    writer, last = None, "\n"
    for document, name, pieces in _outputs(results, request):
        is_first, writer = writer is None, formats.WRITERS[name]
        if len(paths) > 1 and not writer.is_streamed:
            if missing := [path for path in paths if isinstance(path, str) and not Path(path).exists()]:
                raise CanonError(f"{missing[0]}: no such file; to write to it, put -o before it")
            raise CanonError(
                f"{document.name}: {name} output holds one document; pass -o with a folder, or --to text"
            )
        if is_first:
            if output and not request.writer:
                formats.check_ending(output, name, document)
            yield writer.head()
        elif not last.endswith(("\n", "\r")):
            yield "\n"  # The end of one file must not run into the start of the next.
        for piece in pieces:
            last = piece if piece and isinstance(piece, str) else last
            yield piece
    if writer:
        yield writer.foot()


def _tasks(paths: Iterable[StrPath | None], request: Request) -> Iterator[tuple[Document, _Task]]:
    for path in paths:
        document = formats.read(path, request.reader, request.settings.encoding, request.selection)
        writer = formats.choose_writer(document, request.writer, request.annotate)
        passages: Iterator[Passage | tuple[str, int]] = document.stretches or document.passages
        if request.preparation:
            passages = request.preparation.passages(document)
        for passage in _at_least_one(passages):
            yield document, _Task(passage, writer, document.name)


def _outputs(
    results: Iterable[tuple[Document, _Result]], request: Request
) -> Iterator[tuple[Document, str, Iterable[Output]]]:
    """Each document with the name of its output format and its output."""
    for document, group in groupby(results, key=lambda pair: pair[0]):
        name = formats.choose_writer(document, request.writer, request.annotate)
        yield document, name, formats.finish(name, document, (result for _, result in group))


def _in_workers(
    tasks: Iterator[tuple[Document, _Task]], worker: _Worker, jobs: int
) -> Iterator[tuple[Document, _Result]]:
    from canon_fst.jobs.pool import in_order  # Here, so that one job starts quickly.

    documents: deque[Document] = deque()

    def blocks() -> Iterator[list[_Task]]:
        # Blocks begin small, so that a short input is shared too.
        for number in count(jobs):
            if not (block := list(islice(tasks, min(_LONGEST_BLOCK, number // jobs)))):
                return
            documents.extend(document for document, _ in block)
            yield [task for _, task in block]

    for result in chain.from_iterable(in_order(worker.run_block, blocks(), jobs)):
        yield documents.popleft(), result
