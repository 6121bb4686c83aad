"""TEI P5: the `reader`, the `writer`, and the `fragments` into which markup cuts a word."""
