import multiprocessing
import os

import pytest

from canon_fst.errors import CanonError
from canon_fst.jobs.pool import as_finished, in_order


def inverse(number):
    if number is None:
        os._exit(1)
    return 1 / number


def test_results_keep_their_order_and_errors_their_place():
    results = in_order(inverse, [*range(1, 40), 0, 5], 2)
    assert [next(results) for _ in range(39)] == [1 / number for number in range(1, 40)]
    with pytest.raises(ZeroDivisionError):
        next(results)
    assert not multiprocessing.active_children()


def test_a_death_ends_an_ordered_run_with_a_message():
    with pytest.raises(CanonError, match="a worker process died"):
        list(in_order(inverse, [1, None, 2], 2))


def test_the_other_tasks_are_done_even_if_every_worker_dies():
    results = as_finished(inverse, [None, None, 1, 2], 2, lethal=lambda _: -1)
    assert sorted(results) == [-1, -1, 0.5, 1]
