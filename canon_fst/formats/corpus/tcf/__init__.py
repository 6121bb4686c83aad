"""WebLicht's TCF 0.4. The `reader` takes its tokens, and the `writer` adds modern forms as a layer."""
