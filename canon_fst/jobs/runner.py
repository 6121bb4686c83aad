"""Deals the files of a job to this process, to worker processes or to a Dask cluster."""

import logging
from collections.abc import Generator, Sequence
from itertools import islice

from canon_fst.errors import CanonError, missing_extra
from canon_fst.jobs.listing import Input
from canon_fst.jobs.mirror import Mirror, Outcome
from canon_fst.jobs.pool import as_finished

_QUEUED_ON_CLUSTER = 5000
_CONNECT_SECONDS = 10


def _lethal(source: Input) -> Outcome:
    return Outcome(error=f"{source.name}: its worker died more than once, perhaps for lack of memory")


def on_processes(mirror: Mirror, inputs: Sequence[Input], jobs: int) -> Generator[Outcome, None, None]:
    return as_finished(mirror.finish, inputs, jobs, _lethal)


def on_cluster(mirror: Mirror, inputs: Sequence[Input], address: str) -> Generator[Outcome, None, None]:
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
