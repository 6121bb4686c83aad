"""The token filter."""
