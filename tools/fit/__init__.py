"""Fitting the default model: data.py reads the pairs, joint.py fits all periods at once, rules.py learns
rules and entries, weights.py the other tables, and __main__.py runs them in turn.
"""
