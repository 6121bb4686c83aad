"""Running a task over files.

`loop` reads, runs and writes, and `pool` gives it processes. For a whole tree, `listing` finds the files,
`mirror` keeps the output folder and its receipts, and `runner` deals the files out.
"""
