"""The tables of a study's workbook, arranged for the workbook that they go into."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from mmsdesk.files.export.worksheets import ROWS_PER_SHEET
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.tables import curves_table, rates_table, results_table
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.smoothing.tables import smoothed_table
from mmsdesk.study.sheet_cells import legible, legible_table, text_of
from mmsdesk.study.state import State
from mmsdesk.study.workbook.arranging import arranged_like, has_moved
from mmsdesk.study.workbook.data_sheet import DATA, data_table, key_headings
from mmsdesk.study.workbook.explore_layout import SHEET as EXPLORE
from mmsdesk.study.workbook.guide import BEST_SHEET, GUIDE
from mmsdesk.study.workbook.hidden_sheet import HIDDEN_SHEET
from mmsdesk.study.workbook.input_sheets import input_sheets
from mmsdesk.study.workbook.previous import Previous
from mmsdesk.study.workbook.records import Saved
from mmsdesk.study.workbook.settings_sheet import SETTINGS, settings_table
from mmsdesk.study.workbook.summary_sheet import LINES_ABOVE, SUMMARY, summary_table

RESULTS = "Results"
_SCHEDULES_PER_SHEET = 16_000
# With more single years than this in all, the curves would make a file that no spreadsheet opens.
MOST_CURVE_ROWS = 2 * ROWS_PER_SHEET
Result = TypeVar("Result", Fit, Smoothed)


class Tables:
    """Every table by the name of its sheet, in the workbook's order."""

    def __init__(self, state: State, saved: Sequence[Saved], extra: Mapping[str, Table]) -> None:
        self.fits = [_labelled(each.fit, each.label) for each in saved if each.fit]
        self.estimates = [_labelled(each.best, each.label) for each in saved if each.best]
        self.keys = key_headings([entry.schedule for entry in state.entries])
        self.notes: list[Message] = []
        self.rearranged: set[str] = set()
        curves, best = {}, {}
        if sum(len(fit.job.curve_ages) for fit in self.fits) > MOST_CURVE_ROWS:
            self.notes.append(Message.warning("workbook.curves_left_out"))
        else:
            # Their names and keys are legible already.
            curves = {"Curves": curves_table(self.fits), **_rates(self.fits)}
            best = {BEST_SHEET: smoothed_table(self.estimates)} if any(each.rates for each in self.estimates) else {}
        of_pages = {sheet.name: legible_table(table) for sheet, table in input_sheets(state)}
        self.inputs = {DATA, SETTINGS, *of_pages}
        self.of_pages = set(of_pages)
        self.by_name = {
            SUMMARY: summary_table(saved),
            RESULTS: legible_table(results_table(self.fits).without_blank_columns()),
            **curves,
            DATA: data_table(saved, self.keys),
            SETTINGS: legible_table(settings_table(saved)),
            **best,
            **of_pages,
        }
        taken = {*self.by_name, GUIDE, EXPLORE, HIDDEN_SHEET}
        for name, table in extra.items():
            self.by_name[f"{name} (2)" if name in taken else name] = legible_table(table)

    def fit_into(self, previous: Previous, is_copy: bool) -> None:
        """Leave each value where the user's formulas and comments expect it, or say that it has moved.

        A copy is written whatever it loses, since the previous workbook stays.
        """
        theirs = {name.casefold() for name in previous.their_sheets}
        if clash := [name for name in (RESULTS, EXPLORE, *self.inputs) if name.casefold() in theirs]:
            raise InputError.of("workbook.name_taken", sheet=clash[0], name=previous.path.name)
        sheets = previous.layout.get("names", {})
        for name, table in list(self.by_name.items()):
            sheet = sheets.get(name, name)
            if sheet not in previous.own_sheets or not (previous.points_at(sheet) or previous.has_comments(sheet)):
                continue
            before = previous.package.rows(sheet)[LINES_ABOVE if name == SUMMARY else 0 :]
            if name == SUMMARY and before:  # It may have been written in another language.
                english = previous.layout.get("headings", {})
                before = [[english.get(cell, cell) for cell in before[0]], *before[1:]]
            if name not in self.of_pages and len(table.rows) <= ROWS_PER_SHEET:
                table = self.by_name[name] = arranged_like(table, before, name not in self.inputs)
                self.rearranged.add(name)
            if has_moved(table, before):
                if previous.has_comments(sheet) and not is_copy:
                    raise InputError.of("workbook.comments_would_move", sheet=sheet, name=previous.path.name)
                self.notes.append(Message.warning("workbook.rows_moved", sheet=sheet))

    def keep_needed(self, previous: Previous, written: set[str]) -> dict[str, Table]:
        """Return, emptied, the sheets that the study no longer has but that the user's work needs."""
        kept = {}
        for sheet in previous.package.sheet_names:
            is_gone = sheet in previous.own_sheets and sheet not in written
            if is_gone and (previous.points_at(sheet) or previous.has_objects(sheet)):
                header = next(iter(previous.package.rows(sheet)), [""])
                kept[sheet] = Table(tuple(map(text_of, header)), [])
                self.notes.append(Message.warning("workbook.sheet_emptied", sheet=sheet))
        return kept


def _labelled(result: Result, label: str) -> Result:
    """Return a fit or an estimate with its name and keys as the sheets show them."""
    keys = {legible(key): legible(value) for key, value in result.schedule.keys.items()}
    if (label, keys) == (result.schedule.name, result.schedule.keys):
        return result
    return replace(result, schedule=replace(result.schedule, name=label, keys=keys))


def _rates(fits: Sequence[Fit]) -> dict[str, Table]:
    """Make the table of rates, on as many sheets as its columns need."""
    fitted = [fit for fit in fits if fit.curve is not None]
    starts = enumerate(range(0, max(len(fitted), 1), _SCHEDULES_PER_SHEET), start=1)
    return {f"Rates {n}" if n > 1 else "Rates": rates_table(fitted[at : at + _SCHEDULES_PER_SHEET]) for n, at in starts}
