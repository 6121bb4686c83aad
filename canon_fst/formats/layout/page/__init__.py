"""PAGE XML.

The `reader` takes its `order` and its `readings` from the file, and names and abbreviations from
Transkribus's `tags`. The `writer` adds modern forms, after an `upgrade` of an old schema. `correction`
changes the text itself, and joins the `outlines` of words that become one.
"""
