"""Limits on how much can be read. Each is checked before the memory is allocated."""

from collections.abc import Sequence

from mmsdesk.model.errors import InputError

MOST_BYTES = 200_000_000
MOST_UNPACKED_BYTES = 1_500_000_000
MOST_CELLS = 20_000_000
MOST_SCHEDULES = 100_000
# A study holds results as well as data. These leave room for the most schedules, with 100 ages each.
MOST_STUDY_BYTES = 2_000_000_000
MOST_STUDY_UNPACKED_BYTES = 12_000_000_000
MOST_STUDY_PART_BYTES = 2_100_000_000
MOST_STUDY_CELLS = 60_000_000  # On one sheet.
MOST_MEMBERS = 1000
MOST_NESTING = 3


def check_bytes(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError.of("formats.too_many_bytes", megabytes=MOST_BYTES // 10**6)


def check_unpacked(size: int, most: int) -> None:
    if size > most:
        raise InputError.of("formats.unpacks_too_large", megabytes=size // 10**6, most=most // 10**6)


def check_study(size: int, unpacked: Sequence[int] = ()) -> None:
    """Check a study's workbook by its size and those of its parts. Saving and opening both do."""
    if size > MOST_STUDY_BYTES:
        raise InputError.of("formats.too_many_bytes", megabytes=MOST_STUDY_BYTES // 10**6)
    check_unpacked(sum(unpacked), MOST_STUDY_UNPACKED_BYTES)
    check_unpacked(max(unpacked, default=0), MOST_STUDY_PART_BYTES)


def check_unpacking(size: int, most: int) -> None:
    """Check what has been unpacked so far, whatever size the archive states."""
    if size > most:
        raise InputError.of("containers.too_large", megabytes=most // 10**6)


def check_members(count: int) -> None:
    if count > MOST_MEMBERS:
        raise InputError.of("containers.too_many", most=MOST_MEMBERS)


def check_depth(depth: int) -> None:
    if depth > MOST_NESTING:
        raise InputError.of("containers.too_deep", most=MOST_NESTING)


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError.of("formats.too_many_cells", count=count, most=MOST_CELLS)


def check_count(count: int) -> None:
    if count > MOST_SCHEDULES:
        raise InputError.of("series.too_many", count=count, most=MOST_SCHEDULES)


def check_size(height: int, width: int, sheet: str = "", most: int | None = None) -> None:
    most = most or MOST_CELLS
    if height * max(width, 1) > most:
        raise InputError.of(
            "formats.sheet_too_large" if sheet else "formats.table_too_large",
            sheet=sheet,
            row=height,
            column=width,
            most=most,
        )
