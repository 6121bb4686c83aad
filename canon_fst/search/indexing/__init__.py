"""The `indexer` stores a file's `contents` and `metadata`, with the `members` of its compounds."""
