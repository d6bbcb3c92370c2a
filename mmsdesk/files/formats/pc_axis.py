"""PC-Axis files as a grid with a column for each variable and one for the values."""

import math
import re
from collections.abc import Iterator
from itertools import product

from mmsdesk.files.formats.grid import Cell, Grid, make_grid
from mmsdesk.files.limits import check_size
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError

_STATEMENT = re.compile(r'\s*([\w-]+)\s*(\[[^\]]*\])?\s*(\((?:"[^"]*"|[^")])*+\))?\s*=')
# Some publishers end each part of a long note with a semicolon.
_BODY = re.compile(r'((?:"[^"]*"|[^";]+|;(?=\s*"))*+);+')
# Units that change what a value means, unlike “persons” or “number”.
_SCALED = re.compile(
    r"(?i)10 ?[ ,.]?0|[%‰]|\b(?:per|por|pour|pr|rate|tasa|taux|thousands?|miles|tusen\w*)\b"
    r"|percent|pro[cmsz]\w*(?:ent|ille)"
)
_DATUM = re.compile(r'"[^"]*"|[^\s,;"]+')
Keywords = dict[tuple[str, str], list[str]]


def is_pc_axis(text: str) -> bool:
    return bool(
        re.match(
            r"\ufeff?\s*(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|DECIMALS|MATRIX|[A-Z-]+(?=\s*=\s*\".*\";))\s*=", text
        )
    )


def pc_axis_grid(text: str, progress: Progress) -> Grid:
    keywords, data = _keywords(text.lstrip("\ufeff"))
    variables = keywords.get(("STUB", ""), []) + keywords.get(("HEADING", ""), [])
    labels = [keywords.get(("VALUES", name)) or keywords.get(("CODES", name), []) for name in variables]
    for name, values in zip(variables, labels, strict=True):
        if not values:
            raise InputError.of("formats.px_no_values", variable=name)
    keyed = sum(("KEYS", name) in keywords for name in variables)
    size = math.prod(map(len, labels))
    check_size(size, len(variables) + 1)
    tokens = _DATUM.findall(data)
    if keyed:
        tokens = _filled_in(tokens, keywords, variables[:keyed], labels)
    if len(tokens) != size:
        raise InputError.of("formats.px_wrong_count", count=len(tokens), expected=size)
    heading = (keywords.get(("CONTENTS", "")) or ["Value"])[0]
    if any(keyword == "UNITS" and label for keyword, label in keywords):
        labels = [[_with_units(each, keywords, each) for each in values] for values in labels]
    else:
        heading = _with_units(heading, keywords, "")

    def rows() -> Iterator[list[Cell]]:
        yield [*variables, heading]
        for keys, token in zip(product(*labels), tokens, strict=True):
            yield [*keys, _value(token)]

    return make_grid(rows(), lambda cell: cell, rows_done=lambda done: progress(done / (size + 1)))


def _with_units(label: str, keywords: Keywords, subject: str) -> str:
    """Add the units that the file states for `subject` to a label, where they scale the values."""
    units = (keywords.get(("UNITS", subject)) or [""])[0]
    is_news = _SCALED.search(units) and units.lower() not in label.lower()
    return f"{label} ({units})" if is_news else label


def _keywords(text: str) -> tuple[Keywords, str]:
    """The keywords of the file's main language, and the text of its data."""
    keywords: Keywords = {}
    position = 0
    while statement := _STATEMENT.match(text, position):
        name, language, variable = statement.groups("")
        if name.upper() == "DATA":
            return keywords, text[statement.end() :]
        if not (body := _BODY.match(text, statement.end())):
            break
        if not language:
            # A long string continues in a new pair of quotation marks, with no comma before it.
            items = re.findall(r'(?:"[^"]*"\s*)+', body[1]) or [f'"{body[1]}"']
            keywords[name.upper(), _joined(variable)] = [_joined(item) for item in items]
        position = body.end()
    line = text.count("\n", 0, position) + 1
    raise InputError.of("formats.px_no_data", line=line)


def _joined(quoted: str) -> str:
    return "".join(quoted.split('"')[1::2]).strip()


def _filled_in(tokens: list[str], keywords: Keywords, keyed: list[str], labels: list[list[str]]) -> list[str]:
    """Return every value of a file that uses KEYS, with zeros for the rows that it leaves out."""
    width = math.prod(map(len, labels[len(keyed) :]))
    names = [
        keywords.get((keywords["KEYS", name][0].upper(), name), []) if ("KEYS", name) in keywords else []
        for name in keyed
    ]
    starts = {keys: index * width for index, keys in enumerate(product(*names))}
    values = ["0"] * math.prod(map(len, labels))
    for at in range(0, len(tokens), len(keyed) + width):
        keys = tuple(token.strip('"').strip() for token in tokens[at : at + len(keyed)])
        row = tokens[at + len(keyed) : at + len(keyed) + width]
        if keys not in starts or len(row) < width:
            raise InputError.of("formats.px_bad_row", keys=keys)
        values[starts[keys] : starts[keys] + width] = row
    return values


def _value(token: str) -> Cell:
    try:
        return float(token)
    except ValueError:
        marker = token.strip('"')
        if marker == "-":  # The format's sign for nil.
            return 0.0
        return ".." if set(marker) == {"."} else marker
