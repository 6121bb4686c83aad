"""OCR formats: `page`, `alto`, `hocr` and `abbyy`.

Each reads a file as a `sheet`, which arranges its text in `blocks`. A `binding` asks for several files as
one `book`, whose pages a `mets` file may list.
"""
