"""Lists of years as people write them: 2015-2019, 2022."""

import re
from collections.abc import Iterable
from itertools import groupby

from mmsdesk.model.errors import InputError

_SPAN = re.compile(r"(\d{4})(?:\s*[-–]\s*(\d{4}|\d{2}))?")


def parse_years(text: str) -> tuple[int, ...]:
    """Read years and ranges that commas or semicolons part. The end of a range may have two digits."""
    years: set[int] = set()
    for item in re.split(r"[,;]", text):
        if not (found := _SPAN.fullmatch(item.strip())):
            raise InputError.of("assumptions.not_a_year", text=item.strip())
        first, end = found[1], found[2] or found[1]
        last = int(first[: 4 - len(end)] + end)
        if last < int(first):
            raise InputError.of("assumptions.not_a_year", text=item.strip())
        years.update(range(int(first), last + 1))
    return tuple(sorted(years))


def parse_span(text: str) -> tuple[int, int]:
    """Read one year or one range, and return its first and last year."""
    years = parse_years(text)
    if years[-1] - years[0] + 1 != len(years):
        raise InputError.of("assumptions.not_a_year", text=text.strip())
    return years[0], years[-1]


def year_spans(years: Iterable[int]) -> str:
    """Reverse `parse_years`."""
    runs = ([year for _, year in run] for _, run in groupby(enumerate(sorted(years)), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
