"""Runs of Latin or French in a German text, by a hidden Markov model with those two states."""

import cython
from cython.cimports.libc.math import exp, log
from cython.cimports.libcpp.vector import vector

from canon_fst.normalize.candidates.options import Analysis

# The chances that a quotation begins at a word, and that it ends.
_BEGINS = cython.declare(cython.double, 0.012)
_ENDS = cython.declare(cython.double, 0.3)
# Below these odds, from its neighbours alone, a word stands in plain German.
_GERMAN = cython.declare(cython.double, 0.02)


def foreign_surroundings(analyses: list[Analysis]) -> dict[int, float]:
    """For tokens near foreign words: how much the others raise the log odds that it is foreign itself."""
    index: cython.Py_ssize_t
    analysis: Analysis
    usual: cython.double = _BEGINS / _ENDS
    odds: cython.double = usual
    before = cython.declare(vector[cython.double])
    factors = cython.declare(vector[cython.double])
    for analysis in analyses:
        before.push_back(odds)
        factors.push_back(exp(analysis.foreign_odds))
        odds = _next_odds(odds * factors.back())
    surroundings = {}
    odds = usual
    for index in range(len(analyses) - 1, -1, -1):
        # The chain reads the same in both directions.
        both: cython.double = before[index] * odds / usual
        if both > _GERMAN:
            surroundings[index] = log(both / usual)
        odds = _next_odds(odds * factors[index])
    return surroundings


@cython.cfunc
def _next_odds(odds: cython.double) -> cython.double:
    return (odds * (1 - _ENDS) + _BEGINS) / (odds * _ENDS + 1 - _BEGINS)
