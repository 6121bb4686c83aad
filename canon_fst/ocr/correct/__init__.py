"""Correction in context.

`units` cuts the text, `joins` puts torn words together, and a `section` holds units with their readings.
`features` describes each possible change, by its `shapes` and its `context`. The `judge` gives its chance,
`opinions` adds what the engine said, and `rewriting` puts it into the text. `proofreader` takes sections
through these steps, `corrector` reads and writes documents, and `profile` sums up what the sections show.
"""
