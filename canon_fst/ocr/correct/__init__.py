"""Correction in context.

`units` cuts the text, `joins` puts torn words together, and a `section` holds units with their readings.
`features` and `context` describe each possible change, the `judge` gives its chance, and `rewriting` puts it
into the text. `proofreader` takes one section through these steps, `corrector` a whole document, and
`profile` sums up what the sections show.
"""
