"""OCR formats: `page`, `alto`, `hocr` and `abbyy`.

Each reads a file as a `sheet`, which arranges its text in `blocks`. A `binding` asks for several files as
one `book`, whose pages a `mets` file may list. That is a `volume`, which holds only one page at a time,
and so is a `long_file` of many pages.
"""
