"""Judging a pair of forms, whatever their contexts.

`filters` has the simple judges and `bagging` the trained one. They look at the pair's `mismatches`, and at
`vectors` and `clusters` from a text. `fitting` has what training shares with the filter in context.
"""
