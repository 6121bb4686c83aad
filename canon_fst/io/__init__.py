"""Files.

`files` turns bytes into text and writes atomically, `tables` reads what people type, and `checkout`
guards against stale binaries.
"""

from canon_fst.io.checkout import refuse_stale_modules

# Every compiled module is imported after this package.
refuse_stale_modules()
