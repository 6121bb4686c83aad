"""Worker processes, and the scheduler that deals tasks out to them.

The standard library's pool cannot stop one task, and when a process dies it does not say whose task that was.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from itertools import islice
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, TypeVar

from canon_fst.errors import CanonError

Task = TypeVar("Task")
Result = TypeVar("Result")

# Keeps the workers busy while the input is still read only a little ahead.
_QUEUED_PER_WORKER = 3


class WorkerDied(CanonError):
    pass


class Worker:
    """A process that calls `work` with each task, and ends with the process that started it.

    A forked worker inherits `work` with all that it has loaded. Otherwise `work` is pickled.
    """

    def __init__(self, work: Callable[[Any], Any], *, may_fork: bool = True) -> None:
        # A fork would lack the other threads, such as the one through which fsspec reaches a store.
        may_fork = may_fork and threading.active_count() == 1
        context: Any = multiprocessing.get_context(None if may_fork else "spawn")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(work, theirs), daemon=True)
        self._process.start()
        theirs.close()

    def call(self, task: object) -> Any:
        """Waits for the result, and raises what `work` raised."""
        try:
            self._connection.send(task)
            result, error = self._connection.recv()
        except (EOFError, OSError):
            self.stop()
            raise WorkerDied("a worker process died, perhaps for lack of memory; try fewer --jobs") from None
        if error:
            raise error
        return result

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()


def _serve(work: Callable[[Any], Any], connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles it.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            task = connection.recv()
            try:
                answer: tuple[Any, Exception | None] = work(task), None
            except Exception as error:
                error.add_note(traceback.format_exc())
                answer = None, error
            connection.send(answer)


def _end_with_parent() -> None:
    """Also in the middle of a task, and if the parent was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def in_order(work: Callable[[Task], Result], tasks: Iterable[Task], jobs: int) -> Iterator[Result]:
    """Like `map`, on `jobs` processes. A worker's death ends it."""
    if jobs == 1:
        yield from map(work, tasks)
        return
    with closing(_deal(work, tasks, jobs, is_ordered=True)) as dealt:
        yield from (future.result() for _, future in dealt)


def as_finished(
    work: Callable[[Task], Result], tasks: Iterable[Task], jobs: int, lethal: Callable[[Task], Result]
) -> Generator[Result, None, None]:
    """A task whose worker died is tried again at the end, with all memory to itself, or else is `lethal`."""
    if jobs == 1:
        yield from map(work, tasks)
        return
    unlucky = []
    with closing(_deal(work, tasks, jobs, is_ordered=False)) as dealt:
        for task, future in dealt:
            try:
                yield future.result()
            except WorkerDied:
                unlucky.append(task)
    for task in unlucky:
        worker = Worker(work)
        try:
            yield worker.call(task)
        except WorkerDied:
            yield lethal(task)
        finally:
            worker.stop()


def _deal(
    work: Callable[[Task], Result], tasks: Iterable[Task], jobs: int, is_ordered: bool
) -> Generator[tuple[Task, Future[Result]], None, None]:
    """Threads hand the tasks over, so that the workers go on while the caller reads and writes."""
    waiting, idle, threads = iter(tasks), SimpleQueue[Worker](), ThreadPoolExecutor(jobs)
    opening = list(islice(waiting, _QUEUED_PER_WORKER * jobs))
    workers = [Worker(work) for _ in opening[:jobs]]
    changing = threading.Lock()

    def call(task: Task) -> Result:
        worker = idle.get()
        try:
            return worker.call(task)
        except WorkerDied:
            with changing:
                if workers:  # Else they were stopped on purpose.
                    workers.append(worker := Worker(work))
            raise
        finally:
            idle.put(worker)

    try:
        for worker in workers:
            idle.put(worker)
        running = {threads.submit(call, task): task for task in opening}
        while running:
            future = wait(list(running)[:1] if is_ordered else running, None, FIRST_COMPLETED).done.pop()
            yield running.pop(future), future
            running |= {threads.submit(call, task): task for task in islice(waiting, 1)}
    finally:
        with changing:
            while workers:
                workers.pop().stop()
        threads.shutdown(cancel_futures=True)
