"""Word files.

`package` opens and repacks the ZIP archive, `reader` draws the text out of its parts, `changes` says where
the modern forms go, and `writer` puts them there, outright or as tracked changes.
"""
