"""What all XML formats share.

`tree` knows where each node stands in the file, and `html_tree` is its twin. `parts` cuts a long file, and
`selection` picks its elements. `fields` and `corrections` put corrected text back.
"""
