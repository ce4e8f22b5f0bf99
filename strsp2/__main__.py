"""`python -m strsp2` is the `strsp2` command."""

import sys

from strsp2.cli import main

if __name__ == "__main__":
    sys.exit(main())
