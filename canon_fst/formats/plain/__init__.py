"""Formats without markup: reading `text`, `tsv`, `jsonl`, a `spreadsheet`, and a page `side_by_side`."""
