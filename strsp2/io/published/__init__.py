"""Reading timetables as railways publish them, in tables of any layout and language.

`reading` leads from files to a `Listing`. `page` finds the `times` in a sheet, without what the
user has `struck` out, and `shapes` has `stop_list` or `matrix` (with `layout` and `headings`) find
the trains. `stations` settles which names are one station, and `judging` takes out what only looks
like a train or a station. `calls` gives each train its times, `order` puts the stations along the
line, and `remarks` finds types, sets and days. `accounts` says what became of every time.
"""
