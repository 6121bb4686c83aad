"""Reffle's suggestions for one token.

`suggester` runs the `traversal` over the automata of `lexica`, and `matcher` finds where `patterns` apply.
"""
