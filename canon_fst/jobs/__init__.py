"""Running a task over files.

`loop` reads, runs and writes, for the commands, the server and the index alike, and `pool` gives all of them
their processes. For a whole tree, `listing` finds the files, `mirror` keeps the output folder and its
receipts, `transfer` reaches other file systems, and `runner` deals the files out. `books` takes pages
together.
"""
