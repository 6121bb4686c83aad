"""Deals the files of a job to this process, to worker processes or to a Dask cluster."""

import logging
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from itertools import islice

from canon_fst.errors import CanonError, missing_extra
from canon_fst.jobs.listing import Input
from canon_fst.jobs.mirror import Mirror, Outcome
from canon_fst.jobs.pool import process_pool

_QUEUED_PER_WORKER = 2
_QUEUED_ON_CLUSTER = 5000
_CONNECT_SECONDS = 10


def _lethal(source: Input) -> Outcome:
    return Outcome(error=f"{source.name}: its worker died more than once, perhaps for lack of memory")


def on_processes(mirror: Mirror, inputs: Sequence[Input], jobs: int) -> Iterator[Outcome]:
    """When a worker dies, the files that were under way are tried again, each on its own."""
    if jobs == 1:
        yield from map(mirror.finish, inputs)
        return
    waiting = deque(inputs)
    while waiting:
        running: dict[Future[Outcome], Input] = {}
        try:
            with process_pool(min(jobs, len(waiting))) as workers:
                while waiting or running:
                    while waiting and len(running) < _QUEUED_PER_WORKER * jobs:
                        running[workers.submit(mirror.finish, waiting[0])] = waiting[0]
                        waiting.popleft()
                    for future in wait(running, return_when=FIRST_COMPLETED).done:
                        yield future.result()
                        del running[future]
        except BrokenExecutor:
            for future, source in running.items():
                is_finished = future.done() and not future.exception()
                yield future.result() if is_finished else _alone(mirror, source)


def _alone(mirror: Mirror, source: Input) -> Outcome:
    try:
        with process_pool(1) as worker:
            return worker.submit(mirror.finish, source).result()
    except BrokenExecutor:
        return _lethal(source)


def on_cluster(mirror: Mirror, inputs: Sequence[Input], address: str) -> Iterator[Outcome]:
    """The scheduler hands a dead worker's files to another."""
    try:
        from distributed import Client, KilledWorker, as_completed
        from distributed.client import FutureCancelledError
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # It logs tracebacks of what it also raises.
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CanonError(f"{address}: cannot reach a Dask scheduler: {error}") from None
    with client:
        waiting, sources = iter(inputs), {}
        finished = as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for source in islice(waiting, count):
                future = client.submit(Mirror.finish, mirror, source, pure=False)
                sources[future.key] = source
                finished.add(future)

        submit(_QUEUED_ON_CLUSTER)
        for future in finished:
            source = sources.pop(future.key)
            try:
                yield future.result()
            except KilledWorker:
                yield _lethal(source)
            except (FutureCancelledError, OSError):
                raise CanonError(f"{address}: lost the scheduler; run again to finish the job") from None
            submit(1)
