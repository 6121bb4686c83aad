"""OCR formats: `page`, `alto`, `hocr` and `abbyy`.

Each reads a file as a `sheet`, which arranges its text in `blocks`.
"""
