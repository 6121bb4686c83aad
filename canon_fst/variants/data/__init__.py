"""`corpus` reads annotated tables, and `inventory` says which of their forms are variants."""
