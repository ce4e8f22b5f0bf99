"""Train numbers, which railways count on in twos: odd one way, and even the other."""

import re
from collections.abc import Container, Iterator
from itertools import count

_LAST_NUMBER = re.compile(r"[0-9]{1,18}(?=[^0-9]*$)")


def counted_on(name: str, by: int) -> str:
    """The name with its last number so much higher. A name without one counts as the first.

    >>> counted_on("1A01", 2), counted_on("R 99 (Sat)", 2), counted_on("Goods", 2)
    ('1A03', 'R 101 (Sat)', 'Goods (3)')
    """
    if not _LAST_NUMBER.search(name):
        return f"{name} ({1 + by})" if by else name
    return _LAST_NUMBER.sub(lambda found: f"{int(found[0]) + by:0{len(found[0])}}", name, count=1)


def unused_numbers(name: str, used: Container[str], step: int = 2) -> Iterator[str]:
    """The numbers after `name` that are free. A name without a number counts on in ones."""
    step = step if _LAST_NUMBER.search(name) else 1
    return (new for by in count(step, step) if (new := counted_on(name, by)) not in used)
