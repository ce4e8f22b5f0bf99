"""From a listed timetable to the least line on which its day runs. docs/importing.md has the rules.

`building` leads the way. It takes the `days` that the `options` ask for. After the user's
`corrections`, `same_train` joins what is listed twice, and `links` follows the sets.
`running` has rough running times, `paths` when each train can be where, and `meetings` where
two of them can pass each other. `track` lays the loops, double track and signals that those need,
and `timing` finds times on that line which keep the trains apart, with a temporal `network`.
From those, the line gets its `usual` running times and stops. `findings` says what was inferred,
and `oddities` what looks wrong in the source.
"""
