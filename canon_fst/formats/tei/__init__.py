"""TEI P5.

`elements.tsv` says what each element means for reading, and `elements` looks that up. `document` streams a
file in parts, `reader` reads one part, `editorial` tells the editor's words from the author's, and `header`
finds the year and the glyphs. `writer` adds modern forms in the `fragments` into which markup cuts a word,
`record` says so in the header, and `minimal` makes a new document from other formats.
"""
