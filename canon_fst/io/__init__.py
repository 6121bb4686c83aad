"""Files.

`files` turns bytes into text and writes atomically, and `tables` reads what people type. `store` reads and
replaces the folders that users keep, `hashes` tells whether a content has changed, and `checkout` guards
against stale binaries. `spool` keeps text on disk while it waits.
"""

from canon_fst.io.checkout import refuse_stale_modules

# Every compiled module is imported after this package.
refuse_stale_modules()
