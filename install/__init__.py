"""What pip and make run before the package exists. It needs only setuptools, and nothing of `canon_fst`."""
