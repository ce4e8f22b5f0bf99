"""The `strsp2` command."""

import logging
import os
import sys
from collections.abc import Sequence

from strsp2.base.errors import InputError, NoTimetable, log

DONE, NO_TIMETABLE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    notices = logging.StreamHandler(sys.stderr)
    notices.setFormatter(logging.Formatter("notice: %(message)s"))
    log.addHandler(notices)
    try:
        # The commands take a second to import, and Ctrl-C must be caught meanwhile.
        from strsp2.cli.commands import build_parser

        options = build_parser().parse_args(argv)
        status: int = options.run(options)
        return status
    except InputError as error:
        print(*(f"error: {line}" for line in str(error).split("\n")), sep="\n", file=sys.stderr)
        return BAD_INPUT
    except NoTimetable as error:
        print(error, file=sys.stderr)
        return NO_TIMETABLE
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Keep Python's last flush from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    finally:
        log.removeHandler(notices)
