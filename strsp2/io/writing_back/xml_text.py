"""XML as a tree that keeps its every character. The libraries' trees lose quotes and spacing."""

import re
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

_TOKEN = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?]]>|<[?!].*?>|(<(/?)([^\s/>]+)(?:"[^"]*"|'[^']*'|[^'">])*>)""",
    re.S,
)
_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(["'])(.*?)\2""", re.S)


@dataclass(eq=False)
class Node:
    """`before` is the text since the tag before it, and `end` what follows its last child."""

    tag: str = ""
    before: str = ""
    start: str = ""
    children: list["Node"] = field(default_factory=list)
    end: str = ""

    @classmethod
    def parse(cls, text: str) -> "Node":
        """It must be well formed. The root element is the one child of the result."""
        opened, at = [cls()], 0
        for match in (match for match in _TOKEN.finditer(text) if match[1]):
            if match[2]:
                opened.pop().end = text[at : match.end()]
            else:
                opened[-1].children.append(
                    node := cls(match[3], text[at : match.start()], match[1])
                )
                opened += [] if match[1].endswith("/>") else [node]
            at = match.end()
        opened[0].end = text[at:]
        return opened[0]

    def __str__(self) -> str:
        return "".join([self.before, self.start, *map(str, self.children), self.end])

    def all(self, *tags: str) -> list["Node"]:
        return [child for child in self.children if child.tag in tags]

    def get(self, key: str) -> str:
        return next((m[3] for m in _ATTRIBUTE.finditer(self.start) if m[1] == key), "")

    def set(self, key: str, value: str | None) -> None:
        """None removes the attribute."""
        old = next((m for m in _ATTRIBUTE.finditer(self.start) if m[1] == key), None)
        new = escape(value or "", {'"': "&quot;", "'": "&apos;"})
        if old:
            first, last = old.span() if value is None else old.span(3)
            self.start = self.start[:first] + new + self.start[last:]
        elif value:
            self.start = re.sub(r"\s*/?>$", lambda end: f' {key}="{new}"{end[0]}', self.start)
