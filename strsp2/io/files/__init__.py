"""From bytes to a grid of text: encodings, delimited text and workbooks."""
