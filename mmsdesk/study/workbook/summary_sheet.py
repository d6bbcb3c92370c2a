"""The Summary sheet, on which the workbook opens: a row for each schedule, for people to read and print."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mmsdesk.files.export.book import Book
from mmsdesk.files.export.column_looks import text_width
from mmsdesk.files.export.sheet_rows import Body, CellStyles
from mmsdesk.files.export.worksheets import (
    HEADER_STYLE,
    PROSE_STYLE,
    TITLE_STYLE,
    set_up_table,
    wrapped_height,
    write_text,
)
from mmsdesk.fitting.settings import AUTO, Settings
from mmsdesk.fitting.verdict import verdict
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.family import Family
from mmsdesk.model.language import for_translation, translated
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.table import Table, Value
from mmsdesk.study.sheet_cells import legible
from mmsdesk.study.state import State
from mmsdesk.study.workbook.records import Saved

SUMMARY = "Summary"
LINES_ABOVE = 5  # Above the header.
# Each heading with its greatest width, and the pattern of its numbers or None for text.
_COLUMNS = {
    for_translation("Schedule"): (48, None),
    for_translation("Verdict"): (30, None),
    for_translation("Error, % of observed"): (11, "0.0"),
    for_translation("Ages"): (9, None),
    for_translation("Migrants"): (12, "#,##0"),
    for_translation("Moves in a lifetime (GMR)"): (12, "0.000"),
    for_translation("Mean age"): (9, "0.0"),
    for_translation("Low point, age"): (10, "0.0"),
    for_translation("Labour peak, age"): (11, "0.0"),
    for_translation("Retirement peak, age"): (13, "0.0"),
    for_translation("Also in the model"): (24, None),
    for_translation("Remarks"): (56, None),
}
_MEASURES = ("mean_age", "x_low", "x_high", "x_ret")
_USUAL_COMPONENTS = ("child", "labour", "constant")
_WEIGHTINGS = {
    None: Message("summary.usual_weighting"),
    "poisson": Message("summary.poisson"),
    "chi2": Message("summary.chi2"),
    "ls": Message("summary.ls"),
}


def summary_table(saved: Sequence[Saved]) -> Table:
    return Table(tuple(_COLUMNS), [_row(each) for each in saved])


def as_shown(table: Table) -> Table:
    """Return the table with its headings in the window's language."""
    return Table(tuple(map(translated, table.columns)), table.rows)


def summary_lines(state: State, has_best: bool) -> list[str]:
    """Return the lines above the table: a title, the source, the settings, and where the rates are."""
    lines = [
        Message("guide.title"),
        Message("summary.source", title=state.source.title) if state.source.title else "",
        _settings([entry.settings for entry in state.entries]),
        Message("summary.where_best" if has_best else "summary.where"),
        "",
    ]
    return [legible(line if isinstance(line, str) else line.in_words()) for line in lines]


def add_summary(book: Book, lines: Sequence[str], table: Table) -> str:
    """Add the sheet, and return its name. The table may have further columns, which are blank."""
    sheet, add_format = book.add_sheet(SUMMARY), book.workbook.add_format
    sheet.hide_gridlines(2)
    for row, line in enumerate(lines):
        if line:
            write_text(sheet, row, 0, line, add_format({"font_color": "#404040"} if row else TITLE_STYLE))
    looks = [_COLUMNS.get(heading, (10, None)) for heading in table.columns]
    for at in (at for at, (_, pattern) in enumerate(looks) if pattern is None):
        longest = max(map(text_width, {translated(table.columns[at]), *(row[at] or "" for row in table.rows)}))
        looks[at] = min(looks[at][0], longest + 3), None
    rule = {"valign": "top", "bottom": 1, "bottom_color": "#E0E0E0"}
    patterns = [pattern or "General" for _, pattern in looks]
    styles = [add_format({**PROSE_STYLE, **rule, "num_format": "@"})]
    styles += [add_format({**rule, "num_format": pattern, "align": "right", "indent": 2}) for pattern in patterns]
    sheet.set_row(LINES_ABOVE, 48)
    for at, (heading, (width, pattern)) in enumerate(zip(table.columns, looks, strict=True)):
        aligned = {"align": "right", "indent": 2} if pattern else {"indent": 1}
        sheet.set_column(at, at, width + 2)
        write_text(
            sheet, LINES_ABOVE, at, translated(heading), add_format({**HEADER_STYLE, "text_wrap": True, **aligned})
        )
    texts = [(at, width - 3) for at, (width, pattern) in enumerate(looks) if pattern is None]

    def height(row: Sequence[Value]) -> int:
        return max(wrapped_height(row[at], width) for at, width in texts)

    columns = [CellStyles(0, at, at, blank=0) for at in range(1, len(looks) + 1)]
    book.add_body(sheet, Body(LINES_ABOVE + 2, table.rows, columns, height), styles)
    set_up_table(sheet, LINES_ABOVE, len(table.rows), len(looks))
    sheet.set_landscape()
    sheet.print_area(0, 0, LINES_ABOVE + len(table.rows), len(looks) - 1)
    sheet.fit_to_pages(1, 0)
    return sheet.name


def _row(saved: Saved) -> list[Value]:
    schedule, fit = saved.entry.schedule, saved.fit
    first, last = min(schedule.ages, key=lambda age: age.order), max(schedule.ages, key=lambda age: age.order)
    counts = schedule.net if schedule.is_net else schedule.migrants
    measures = fit.measures if fit else {}
    has_remarks = fit is not None and not schedule.is_net
    return [
        saved.label,
        verdict(fit).in_words(),
        fit.e if fit else None,
        f"{first.first}–{last.label if last.last is None else last.last}",
        None if counts is None else float(np.nansum(counts)),
        measures.get("gmr_model") if schedule.has_rates else None,
        *(measures.get(name, math.nan) for name in _MEASURES),
        _further_components(fit.curve.family) if fit and fit.curve else None,
        legible(sentences(fit.warnings).in_words()) if fit and has_remarks else None,
    ]


def _further_components(family: Family) -> str:
    return ", ".join(
        translated(COMPONENTS[name].label) for name in family.names if name not in _USUAL_COMPONENTS
    ).capitalize()


def _settings(settings: Sequence[Settings]) -> Message | str:
    """Describe the commonest settings, and count the schedules that differ."""
    if not settings:
        return ""
    usual = Counter(replace(each, excluded=frozenset(), weights={}) for each in settings).most_common(1)[0][0]
    described = [
        Message("summary.family_chosen") if usual.family == AUTO else Message("summary.family", name=usual.family),
        _WEIGHTINGS[usual.weighting],
        Message("summary.all_ages") if usual.first_age is None and usual.last_age is None else None,
        Message("summary.from_age", age=usual.first_age) if usual.first_age is not None else None,
        Message("summary.to_age", age=usual.last_age) if usual.last_age is not None else None,
        Message("summary.interval", years=usual.interval) if usual.interval > 1 else None,
        Message("summary.pooled") if usual.pool is not None else None,
        Message("summary.constrained") if usual.constraints else None,
    ]
    said = [Message("summary.settings", settings=filter(None, described))]
    if others := sum(each != usual for each in settings):
        said.append(Message("summary.others", count=others))
    return sentences(said)
