"""Labelling: sheets.py chooses what to label, collect.py stores the answers, the others read them."""
