"""Timetables as railways publish them: read in, and given back as a working timetable.

`reading` leads from files to a `Listing`. `page` finds the `times` in a sheet, and `stop_list` or
`matrix` (with `layout` and `headings`) the trains. `stations` settles which names are one station,
`order` puts them along the line, and `calls` gives each train its times.

`building` leads from a `Listing` to a `Problem`: `track` works out the track from where the trains'
`paths` meet, and `passing` fills in the times that the source leaves out.
"""
