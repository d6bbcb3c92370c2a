"""Text whose columns are lined up with spaces."""

import re
from collections import Counter
from collections.abc import Iterator

_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")
Extent = tuple[int, int]


def aligned_rows(text: str) -> Iterator[list[str]] | None:
    """Cells go by their position, so that a blank one shifts nothing. None if the text is not lined up."""
    if "  " not in text or re.search(r'(?m)^"[^"\n]*" +\S', text):
        return None
    lines = text.splitlines()
    columns = _columns(lines[:: len(lines) // 2000 + 1])
    return (_cells(line, columns) for line in lines) if columns else None


def _columns(lines: list[str]) -> list[Extent]:
    rows = [[each.span() for each in _PHRASE.finditer(line)] for line in lines if re.search(r"\s\d\S*\s*$", line)]
    counts = Counter(map(len, rows))
    width = max((width for width, count in counts.items() if count >= len(rows) / 5), default=0)
    if width < 2:
        return []
    full = [row for row in rows if len(row) == width]
    columns = [(min(row[at][0] for row in full), max(row[at][1] for row in full)) for at in range(width)]
    return columns if all(columns[at][1] <= columns[at + 1][0] for at in range(width - 1)) else []


def _cells(line: str, columns: list[Extent]) -> list[str]:
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) == len(columns):
        return [phrase[0] for phrase in phrases]
    cells = [""] * len(columns)
    if len(phrases) == 1 and len(line.split()) != len(columns):
        cells[0] = line  # A title or a note.
        return cells
    for word in _WORD.finditer(line):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in columns]
        cells[overlaps.index(max(overlaps))] += f" {word[0]}"
    return cells
