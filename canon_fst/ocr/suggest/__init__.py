"""Every interpretation of a token."""
