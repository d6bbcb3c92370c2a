"""Parting labels that hold an age and something else, such as “Males 5-9” or “m1all20”."""

import re
from collections.abc import Callable

from mmsdesk.files.cells.age_labels import age_label, special_label
from mmsdesk.files.cells.headings import names_total
from mmsdesk.files.cells.numbers import is_number

# Returns the age and the rest of a label, or None if it holds no age.
Splitter = Callable[[str], tuple[str, str] | None]

_PATH_STEP = re.compile(r"!!|\s*[;|>]\s+|\||\s+[-–/]\s+(?=\D)|(?<=\D)\s+[-–/]\s+")
_CODED_AGE = (
    r"(?:(\d{1,3})(?:_|-|\.|t|to|_to_)(\d{1,3})|(\d\d)(\d\d)|(\d{1,3}))"
    r"(?:_?yrs?)?(?:_?(plus|\+|up|over|ov|(?<=\d)p))?"
)
# After the word for age, which may carry the number of its classification, more can follow.
_AFTER_AGE_WORD = re.compile(rf"(?i)(\w*?)_?age[a-z]?(?:\d\d\d?(?=\d{{3}}))?_?{_CODED_AGE}(?:_([a-z]\w*))?")
_AT_THE_END = re.compile(rf"(?i)([a-z]\w*?)[_.]?(?<!\d){_CODED_AGE}()")


def parted(cells: list[str], split: Splitter) -> list[tuple[str, str]]:
    """Return each cell as an age and the rest.

    Cells are parted only where many share their rest, as the labels of a key do.
    """
    splits = {cell: found for cell in cells if not is_number(cell) and (found := split(cell))}
    whole = sum(age_label(cell) is not None for cell in cells if cell not in splits) if splits else 0
    rests = {rest for _, rest in splits.values()}
    if len(splits) <= max(whole, 2) or len(splits) < 2 * len(rests):
        return [(cell, "") for cell in cells]
    return [splits.get(cell) or _parted_total(cell, rests) for cell in cells]


def _parted_total(cell: str, rests: set[str]) -> tuple[str, str]:
    for cut in re.finditer(r"[\s_,:;-]+", cell):
        before, after = cell[: cut.start()], cell[cut.end() :]
        for label, rest in ((before, after), (after, before)):
            if rest in rests and special_label(label):
                return label, rest
    steps = _steps(cell)
    # A path that stops short of the age is the total over all ages.
    return ("Total", _joined(steps)) if len(steps) > 1 and _joined(steps) in rests else (cell, "")


def split_path(text: str) -> tuple[str, str] | None:
    """Part a heading made of steps, such as “Estimate!!Total:!!Moved!!20 to 24 years”."""
    steps = _steps(text)
    for at in reversed(range(len(steps) if len(steps) > 1 else 0)):
        if age_label(steps[at]):
            return steps[at], _joined(steps[:at] + steps[at + 1 :])
    return None


def _steps(text: str) -> list[str]:
    return [step for part in _PATH_STEP.split(text) if (step := part.strip(" :"))]


def _joined(steps: list[str]) -> str:
    """Join the steps that say something. “Total” says nothing where a narrower step follows."""
    steps = [step for step in steps if step.lower() not in ("estimate", "age")]
    return " ".join([step for step in steps[:-1] if not names_total(step)] + steps[-1:])


def split_code(text: str) -> tuple[str, str] | None:
    """Part the name of a variable, such as “m1all20”, “f2024”, “pop85p” or “Age_0_4_yr_M”."""
    if not (match := _AFTER_AGE_WORD.fullmatch(text) or _AT_THE_END.fullmatch(text)):
        return None
    first, last = match[2] or match[4], match[3] or match[5]
    if match[4] and int(last) - int(first) not in (3, 4, 9):  # More likely a year.
        return None
    age = f"{int(first)}-{int(last)}" if first else f"{int(match[6])}{'+' if match[7] else ''}"
    rest = " ".join(filter(None, (match[1], match[8])))
    return (age, rest) if age_label(age) else None
