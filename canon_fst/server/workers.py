"""Worker processes, in lanes by the size of a request, so that a book never stands before a word.

Threads would not do, since a pipeline is not thread-safe and its kernels hold the interpreter's lock.
"""

import asyncio
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any, NamedTuple

from canon_fst.errors import CanonError
from canon_fst.jobs.pool import Worker, WorkerDied
from canon_fst.search.store import Unusable
from canon_fst.server.config import Config, Refusal
from canon_fst.server.service import Service

# It gets the worker's Service first.
Job = Callable[..., Any]

SHORT = 20_000
_MEDIUM = 1_000_000
# How many times as long text takes with the tagger, and with spellings for each word.
ANNOTATING, EXPANDING = 10, 200


class _Lane(NamedTuple):
    idle: "asyncio.LifoQueue[_Seat]"
    workers: "list[_Seat]"
    places: asyncio.Semaphore
    """Each request that waits holds its body in memory."""


_service = cache(Service)


def _answer(config: Config, request: tuple[Job, tuple[object, ...]]) -> Any:
    service, (job, arguments) = None, request
    try:
        return job(service := _service(config), *arguments)
    except CanonError as error:
        if service is None or isinstance(error, Unusable):
            raise Refusal(503, str(error)) from None
        raise
    except Exception:
        traceback.print_exc()
        raise Refusal(500, "an error in canon-fst itself; the server's output has the details") from None


class _Seat:
    """Its worker starts with the first job, and again after it was stopped or has died."""

    def __init__(self, config: Config) -> None:
        self._work, self._thread = partial(_answer, config), ThreadPoolExecutor(1)
        self._worker: Worker | None = None

    async def run(self, job: Job, arguments: tuple[object, ...], seconds: float | None) -> Any:
        if not (self._worker and self._worker.is_alive()):
            self._worker = Worker(self._work, may_fork=False)
        try:
            async with asyncio.timeout(seconds):
                return await asyncio.wrap_future(self._thread.submit(self._worker.call, (job, arguments)))
        except (TimeoutError, asyncio.CancelledError):
            self.stop()
            raise
        except WorkerDied:
            raise Refusal(503, "a worker process died, perhaps for lack of memory; try again") from None

    def stop(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None


class Workers:
    def __init__(self, config: Config) -> None:
        self._lanes = []
        for waiting in (1024, 128, 16):
            workers = [_Seat(config) for _ in range(config.jobs)]
            lane = _Lane(asyncio.LifoQueue(), workers, asyncio.Semaphore(config.jobs + waiting))
            for worker in workers:
                lane.idle.put_nowait(worker)
            self._lanes.append(lane)

    async def run(self, job: Job, *arguments: object, weight: int = 0, seconds: float | None = None) -> Any:
        """`weight` is the bytes of plain text that would take as long."""
        lane = self._lanes[(weight > SHORT) + (weight > _MEDIUM)]
        if lane.places.locked():
            raise Refusal(503, "too many requests of this size are waiting; try again later")
        async with lane.places:
            worker = await lane.idle.get()
            try:
                return await worker.run(job, arguments, seconds)
            finally:
                if weight > _MEDIUM:
                    worker.stop()  # Gives a book's memory back.
                lane.idle.put_nowait(worker)

    def stop(self) -> None:
        for lane in self._lanes:
            for worker in lane.workers:
                worker.stop()
