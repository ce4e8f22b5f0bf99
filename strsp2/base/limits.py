"""The largest input that strsp2 accepts."""

HOUR = 3600
DAY = 86_400
MEGABYTE = 1_000_000

MAX_TRAINS = 5_000
MAX_SEGMENTS = 200
MAX_TYPES = 16
MAX_CLOSURES = 200
MAX_SERVICES = 12
MAX_TRACKS = 99
MAX_KINDS = 30
MAX_CALENDAR_ROWS = 2_000
MAX_CALENDAR_YEARS = 5
MAX_CALLS = 120_000
# A leg is one train's run through one section.
MAX_LEGS = 120_000
MAX_DAYS = 366
MAX_TIME = MAX_DAYS * DAY
MAX_WEIGHT = 10_000
WEIGHT_DECIMALS = 3

MAX_TABLE_BYTES = 10 * MEGABYTE
MAX_TABLE_UNPACKED_BYTES = 100 * MEGABYTE
MAX_FEED_BYTES = 200 * MEGABYTE
MAX_FEED_UNPACKED_BYTES = 2_000 * MEGABYTE

# The solvers add costs (seconds × thousandths of a weight) in signed 64-bit integers.
MAX_COST = 2**61
# The engine for lines keeps times in 32 bits: this is 17 years.
MAX_LINE_TIME = 2**29
