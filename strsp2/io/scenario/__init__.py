"""The scenario file. docs/formats.md has the layout."""
