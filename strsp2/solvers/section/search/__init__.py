"""The exact label search, for any task. docs/algorithms.md proves each of its pruning rules."""
