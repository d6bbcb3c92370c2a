"""The values that workbooks store, as the cells of a grid."""

import datetime

from mmsdesk.files.formats.grid import Cell

ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def stored_cell(raw: object) -> Cell:
    if isinstance(raw, int | float):
        return float(raw)
    if isinstance(raw, datetime.datetime) and raw.time() == datetime.time():
        return raw.date().isoformat()
    if isinstance(raw, datetime.time):
        return clock(3600 * raw.hour + 60 * raw.minute + raw.second + raw.microsecond / 1e6)
    if isinstance(raw, datetime.timedelta):
        return clock(raw.total_seconds())
    return str(raw).strip()


def clock(seconds: float) -> str:
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")
