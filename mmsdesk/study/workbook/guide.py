"""The Guide sheet: what the workbook is, for a reader who lacks the program."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from mmsdesk.files.export.book import Book
from mmsdesk.files.export.worksheets import HEADER_STYLE, TITLE_STYLE, set_up_printing, write_text
from mmsdesk.fitting.result import Fit
from mmsdesk.fitting.tables import INTERVAL_COLUMNS, MEANINGS
from mmsdesk.model.components import COMPONENTS
from mmsdesk.model.language import for_translation, translated
from mmsdesk.model.messages import Message, sentences
from mmsdesk.model.table import Table
from mmsdesk.smoothing import tables as smoothed
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.study.registry import sections
from mmsdesk.study.sheet_cells import legible
from mmsdesk.study.state import State
from mmsdesk.version import __version__

Line = tuple[Message | str, Message | str]  # A term, and what is said about it.

GUIDE, BEST_SHEET = "Guide", "Best estimate"
_MOST_REASONS = 10
_TERM_WIDTH, _TEXT_WIDTH, _LINE_HEIGHT = 24, 100, 15
_SHEETS = {
    "Summary": Message("guide.summary"),
    "Results": Message("guide.results"),
    "Curves": Message("guide.curves"),
    "Rates": Message("guide.rates"),
    "Explore": Message("guide.explore"),
    "Data": Message("guide.data"),
    "Settings": Message("guide.settings"),
}
_PART_MEANINGS = {name: f"The {each.label.lower()} component alone." for name, each in COMPONENTS.items()}
_COLUMNS = {
    "Results": MEANINGS,
    "Curves": {
        "age": for_translation("The single year of age, in completed years."),
        "fitted": for_translation("The fitted value: the sum of the components."),
        "lower": for_translation("The lower 95% limit of the fitted value."),
        "upper": for_translation("The upper 95% limit of the fitted value."),
        **_PART_MEANINGS,
    },
    "Data": {
        "age": for_translation("A single year (20), a group (20-24) or an open group (85+)."),
        "migrants": for_translation("The number of migrants."),
        "population": for_translation("The population at risk of moving."),
        "rate": for_translation(
            "Migrants per person. Where migrants and population are both given, they count and this does not."
        ),
        "net": for_translation("Net migrants: arrivals less departures. The model is not fitted to them."),
        "net_rate": for_translation(
            "Net migrants per person. Where net and population are both given, they count and this does not."
        ),
        "weight": for_translation("How much the row counts in the fit; 1 is usual."),
        "use": for_translation("yes, or no to leave the row out of the fit."),
    },
    "Settings": {
        "family": for_translation("The components to fit, or auto to have them chosen."),
        "weighting": for_translation("poisson, chi2 or ls. auto is poisson for counts and chi2 for rates."),
        "first_age": for_translation("The youngest age to fit."),
        "last_age": for_translation("The oldest age to fit."),
        "age_offset": for_translation(
            "Added to each age before the formula is applied; 0.5 is the middle of the year."
        ),
        "closing_age": for_translation("The age at which the open group ends, so that it can be fitted."),
        "curve_to": for_translation("The last age on the Curves sheet. Blank is as far as the data go."),
        "spline": for_translation("Whether age groups are split into single years by a spline before fitting."),
        "match_total": for_translation("Whether the curve is scaled to give the observed total."),
        "only_initial": for_translation("Whether the search starts from the initial values alone."),
        "initial": for_translation("Starting values, written like mu2=20; alpha2=0.1"),
        "fixed": for_translation("Locked values, written like mu2=20; c=0"),
        "bounds": for_translation("Lower and upper limits, written like mu2=18..25; c=0.."),
        "pool": for_translation("Whether the schedule leans on the common curve of its pool."),
        "pool_within": for_translation("The keys that schedules must share to be pooled, written like sex; year"),
        "bootstrap": for_translation("The number of resamples for the intervals; 0 is the delta method."),
        "seed": for_translation("Makes the resamples repeatable."),
        "lean": for_translation(
            "published lets the model lean on the schedules of 1981, which steadies thin or grouped data."
        ),
        "interval": for_translation(
            "The years over which the moves were observed. Parameters and curves are always for one year."
        ),
        "age_at_end": for_translation(
            "Whether age was recorded at the end of the interval, and not at its start or at the move."
        ),
    },
    BEST_SHEET: smoothed.MEANINGS,
}
_INTERVALS = "…_lower, …_upper, …_se", Message("guide.intervals")


def add_guide(
    book: Book,
    state: State,
    fits: Sequence[Fit],
    tables: Mapping[str, Table],
    estimates: Sequence[Smoothed] = (),
    notes: Sequence[Message] = (),
) -> str:
    """Add the sheet, and return its name. `notes` are about this save."""
    sheet, workbook = book.add_sheet(GUIDE), book.workbook
    header = workbook.add_format(HEADER_STYLE)
    term_style = workbook.add_format({"bold": True, "valign": "top", "text_wrap": True})
    text_style = workbook.add_format({"valign": "top", "text_wrap": True})
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _TERM_WIDTH)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    set_up_printing(sheet)
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, Message("guide.title").in_words(), workbook.add_format(TITLE_STYLE))
    row = 2
    about = [*_about(state, fits, estimates), *((Message("guide.note_term"), note) for note in notes)]
    parts = {Message("guide.this_workbook"): about, **_contents(tables)}
    for heading, lines in parts.items():
        sheet.write_row(row, 0, (heading.in_words(), ""), header)
        for line in lines:
            term, text = (legible(each if isinstance(each, str) else each.in_words()) for each in line)
            row += 1
            # Not every spreadsheet program fits a row to its wrapped text.
            needed = max(math.ceil(len(text) / (_TEXT_WIDTH + 5)), math.ceil(len(term) / _TERM_WIDTH))
            sheet.set_row(row, _LINE_HEIGHT * needed + 1)
            write_text(sheet, row, 0, term, term_style)
            write_text(sheet, row, 1, text, text_style)
        row += 2
    return sheet.name


def _about(state: State, fits: Sequence[Fit], estimates: Sequence[Smoothed]) -> Iterator[Line]:
    yield Message("guide.what_it_is_term"), Message("guide.what_it_is")
    if any(each.rates for each in estimates):
        yield Message("guide.which_curve_term"), Message("guide.which_curve")
    if state.source.title:
        yield Message("guide.source_term"), state.source.title
    for note in state.source.notes:
        yield Message("guide.note_term"), note
    found = Counter(fit.outcome for fit in fits)
    counts = [
        Message("guide.fitted", count=found["ok"]),
        Message("guide.fitted_with_warning", count=found["warning"]),
        Message("guide.failed", count=found["failed"]),
        Message("guide.net", count=found["net"]),
        Message("guide.not_fitted", count=len(state.entries) - len(fits)),
    ]
    some = [each for each in counts if each.arguments["count"]] or [Message("guide.no_schedules")]
    yield Message("guide.schedules_term"), Message("names.all", names=some)
    yield from _missing_estimates(len(state.entries) - len(estimates), estimates)
    yield Message("guide.written_by_term"), f"MMS Desk {__version__}"
    yield Message("guide.editing_term"), Message("guide.editing")


def _missing_estimates(pending: int, estimates: Sequence[Smoothed]) -> Iterator[Line]:
    """Account for the schedules that the sheet of best estimates lacks."""
    term = Message("guide.no_estimate_term")
    reasons = list(dict.fromkeys(sentences(each.notes) for each in estimates if each.rates is None))
    yield from ((term, reason) for reason in reasons[:_MOST_REASONS])
    if len(reasons) > _MOST_REASONS:
        yield term, Message("guide.more_without_estimate", count=len(reasons) - _MOST_REASONS)
    if pending:
        yield term, Message("guide.estimates_not_ready", count=pending)


def _contents(tables: Mapping[str, Table]) -> dict[Message, list[Line]]:
    """Describe each sheet, and then the columns of the main ones."""
    known = {**_SHEETS, BEST_SHEET: Message("guide.best_estimate")}
    for section in sections().values():
        known.update(section.descriptions)
    other = Message("guide.other_sheet")
    # A table too large for one sheet goes on as “Rates 2”.
    names = {**_SHEETS, **tables}
    sheets: list[Line] = [(name, known.get(name.rstrip(" 0123456789"), other)) for name in names]
    parts = {Message("guide.sheets"): sheets}
    for name, meanings in _COLUMNS.items():
        columns = tables[name].columns if name in tables else ()
        lines: list[Line] = [(column, translated(meanings[column])) for column in columns if column in meanings]
        if name == "Results" and not set(columns).isdisjoint(INTERVAL_COLUMNS):
            lines.append(_INTERVALS)
        if lines:
            parts[Message("guide.columns_of", sheet=name)] = lines
    return parts
