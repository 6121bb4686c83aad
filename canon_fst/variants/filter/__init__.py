"""Type filters."""
