"""ALTO. The `reader` follows the `order`, the `writer` adds modern forms, `correction` mends text."""
