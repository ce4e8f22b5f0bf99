"""The user's working copy: what is typed, its undo history, and its place on disk."""
