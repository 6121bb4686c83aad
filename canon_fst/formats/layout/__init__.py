"""OCR formats: `page`, `alto`, `hocr` and `abbyy`.

Each reads a page as a `sheet`, which arranges its text in `blocks`. A `volume` makes one document of sheets:
either of those in a `paged_file`, or of the files of a `book`, which a `binding` asks for and a `mets` file
may list.
"""
