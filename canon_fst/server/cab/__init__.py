"""DTA::CAB's web service: its `routes`, their `options`, and the `analysis` behind them.

CAB's document is JSON, which is read and written as `lines` or as `flat_xml` too; `formats` picks among
these. `markup` serves TEI, TCF and CoNLL-U through our own readers and writers.
"""
