"""Writing a plan into a copy of the editor's file that it came from.

`writing` imports the file again, `changes` finds what the plan does otherwise, and `stops` puts new
times among a train's old ones. Each editor's module alters the text in place, so all else stays.
"""
