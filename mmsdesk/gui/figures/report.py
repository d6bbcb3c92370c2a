"""The PDF report: a block for each schedule, several to a page."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDate, QLineF, QLocale, QRectF
from PySide6.QtGui import QPageSize, QPainter, QPen

from mmsdesk.fitting.objectives import WEIGHTINGS
from mmsdesk.fitting.result import Fit, Job
from mmsdesk.gui.figures.contents import contents_pages
from mmsdesk.gui.figures.fits import Appearance, fit_figure
from mmsdesk.gui.figures.formats import buffered, pdf_writer
from mmsdesk.gui.figures.lettering import MM, UNITS_PER_INCH, Type
from mmsdesk.gui.figures.render import paint_figure
from mmsdesk.gui.figures.spec import Figure
from mmsdesk.gui.figures.style import BlackAndWhite, Style
from mmsdesk.gui.text import in_words, number_text, tr
from mmsdesk.model.measures import MEASURES
from mmsdesk.model.messages import sentences
from mmsdesk.smoothing.result import Smoothed
from mmsdesk.version import __version__

_SIDE, _TOP, _BOTTOM, _BETWEEN = 15 * MM, 20 * MM, 16 * MM, 4 * MM
_PLOT_HEIGHT, _TABLE_WIDTH = 53 * MM, 72 * MM
_KEY_MEASURES = ("mean_age", "x_low", "x_high", "x_ret", "x_shift", "parental_shift", "delta12", "sigma2")
_ALERT = "#A33B00"
_LETTER_COUNTRIES = {"US", "CA", "MX", "PR", "CL", "CO", "VE", "PH", "CR", "GT", "PA", "SV", "NI", "BZ", "DO"}


def local_paper() -> QPageSize:
    letter = QLocale.territoryToCode(QLocale().territory()) in _LETTER_COUNTRIES
    return QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)


def write_report(
    path: Path,
    title: str,
    schedules: Sequence[tuple[Job, Fit | None, Smoothed | None]],
    black_and_white: bool = False,
    log: bool = False,
    progress: Callable[[float], None] = lambda _: None,
    about: Sequence[str] = (),
) -> None:
    """Every schedule appears, fitted or not. A long report starts with `about` and a list of them."""
    paper = local_paper()
    report = _Report(paper, title, _tally([fit for _, fit, _ in schedules]), black_and_white, Appearance(log=log))
    pages = report.paginate([report.block(*each) for each in schedules])
    front = contents_pages(about, [[(b.job, b.fit) for b in page] for page in pages], report.body)
    with buffered(path) as buffer:
        pdf = pdf_writer(buffer, paper, title)
        with QPainter(pdf) as painter:
            paints: list[Callable[[QPainter], None]] = [
                *front,
                *(partial(report.paint_blocks, blocks=page) for page in pages),
            ]
            for index, paint in enumerate(paints):
                if index:
                    pdf.newPage()
                report.paint_margins(painter, tr("Page {0} of {1}").format(index + 1, len(paints)))
                paint(painter)
                progress((index + 1) / len(paints))


@dataclass(frozen=True)
class _Block:
    job: Job
    fit: Fit | None
    best: Smoothed | None
    name: list[str]
    rows: list[tuple[str, str, str, str]]
    remarks: list[tuple[str, str]]  # Lines, each with its colour.


class _Report:
    def __init__(self, paper: QPageSize, title: str, tally: str, black_and_white: bool, appearance: Appearance) -> None:
        self._title, self._tally, self._appearance = title, tally, appearance
        self._black_and_white = black_and_white
        self._colour = (BlackAndWhite(Figure()) if black_and_white else Style()).colour
        self.body = QRectF(paper.rectPixels(UNITS_PER_INCH)).adjusted(_SIDE, _TOP, -_SIDE, -_BOTTOM)
        self._text, self._strong, self._heading = Type(7.5), Type(7.5, bold=True), Type(10.5, bold=True)
        self._line = 1.12 * self._text.height

    def block(self, job: Job, fit: Fit | None, best: Smoothed | None) -> _Block:
        width = self.body.width()
        said = [*_remarks(fit), *_why_no_estimate(best)]
        remarks = [(line, tint) for text, tint in said for line in self._text.wrapped(text, width, 12)]
        name = self._heading.wrapped(job.schedule.name, width, 3)
        return _Block(job, fit, best, name, _parameter_rows(fit), remarks)

    def paginate(self, blocks: Sequence[_Block]) -> list[list[_Block]]:
        pages: list[list[_Block]] = []
        room = 0.0
        for block in blocks:
            if self._height(block) > room:
                pages.append([])
                room = self.body.height()
            pages[-1].append(block)
            room -= self._height(block) + _BETWEEN
        return pages

    def paint_margins(self, painter: QPainter, number: str) -> None:
        body, muted = self.body, self._colour("muted")
        head, foot = body.top() - 6 * MM, body.bottom() + 6 * MM
        title = self._strong.elided(self._title, body.width() - self._text.width(self._tally) - 8 * MM)
        self._strong.write(painter, title, body.left(), head, self._colour("ink"))
        self._text.write(painter, self._tally, body.right(), head, muted, 1)
        date = QLocale().toString(QDate.currentDate(), "d MMMM yyyy")
        self._text.write(painter, f"MMS Desk {__version__}  ·  {date}", body.left(), foot, muted)
        self._text.write(painter, number, body.right(), foot, muted, 1)

    def paint_blocks(self, painter: QPainter, blocks: Sequence[_Block]) -> None:
        top = self.body.top()
        for block in blocks:
            self._rule(painter, self.body.left(), top - _BETWEEN / 2)
            self._paint_block(painter, block, top)
            top += self._height(block) + _BETWEEN

    def _plot_height(self, block: _Block) -> float:
        return max(_PLOT_HEIGHT, (len(block.rows) + 2) * self._line)

    def _height(self, block: _Block) -> float:
        lines = len(block.remarks) + 1.5
        return len(block.name) * self._heading.height + self._plot_height(block) + lines * self._line

    def _paint_block(self, painter: QPainter, block: _Block, top: float) -> None:
        left, ink = self.body.left(), self._colour("ink")
        for text in block.name:
            self._heading.write(painter, text, left, top + self._heading.height / 2, ink)
            top += self._heading.height
        self._text.write(painter, _summary(block.fit), left, top + 0.6 * self._line, ink)
        top += 1.5 * self._line
        box = QRectF(left, top, self.body.width() - _TABLE_WIDTH - 3 * MM, self._plot_height(block))
        if len(block.job.schedule.ages):
            appearance = replace(self._appearance, residuals=bool(block.rows))
            figure = fit_figure(block.job, block.fit, appearance, block.best)
            paint_figure(painter, replace(figure, title=""), box, self._black_and_white, 7)
        if block.rows:
            self._paint_table(painter, block.rows, top)
        for index, (text, tint) in enumerate(block.remarks):
            self._text.write(painter, text, left, box.bottom() + (index + 0.6) * self._line, self._colour(tint))

    def _paint_table(self, painter: QPainter, rows: Sequence[tuple[str, str, str, str]], top: float) -> None:
        right, ink = self.body.right(), self._colour("ink")
        left = right - _TABLE_WIDTH
        headings = tr("Parameter"), "", tr("Fitted value"), tr("95% interval")
        self._rule(painter, left, top + self._line)
        for index, (symbol, label, value, interval) in enumerate([headings, *rows]):
            font, y = (self._text, top + (index + 0.8) * self._line) if index else (self._strong, top + self._line / 2)
            font.write(painter, symbol, left, y, ink)
            font.write(painter, font.elided(label, 25 * MM), left + 5 * MM, y, self._colour("muted"))
            font.write(painter, value, right - 29 * MM, y, ink, 1)
            font.write(painter, interval, right, y, ink, 1)

    def _rule(self, painter: QPainter, left: float, y: float) -> None:
        painter.setPen(QPen(self._colour("muted"), 3))
        painter.drawLine(QLineF(left, y, self.body.right(), y))


def _tally(fits: Sequence[Fit | None]) -> str:
    counts = Counter(fit.outcome if fit else "pending" for fit in fits)
    parts = {
        tr("Schedules: {0}"): len(fits),
        tr("{0} with a warning"): counts["warning"],
        tr("{0} could not be fitted"): counts["failed"],
        tr("{0} of net migration"): counts["net"],
        tr("{0} not fitted yet"): counts["pending"],
    }
    return "  ·  ".join(text.format(count) for text, count in parts.items() if count)


def _summary(fit: Fit | None) -> str:
    if fit and fit.outcome == "net":
        return tr("Net migration")
    if fit is None or fit.curve is None:
        return tr("Could not be fitted") if fit else tr("Not fitted yet")
    text = tr("Family: {0}  ·  E {1}%  ·  Observed GMR {2}  ·  Ages or groups fitted: {3}  ·  Weighting: {4}")
    numbers = number_text(fit.e, 3), number_text(fit.measures["gmr"], 3), fit.ages_used
    return text.format(fit.family, *numbers, tr(WEIGHTINGS[fit.weighting].label))


def _parameter_rows(fit: Fit | None) -> list[tuple[str, str, str, str]]:
    if fit is None or fit.curve is None:
        return []
    return [
        (each.symbol, tr(each.label), number_text(value), _interval(fit, each.name))
        for each, value in zip(fit.curve.family.classic, fit.curve.values, strict=True)
    ]


def _interval(fit: Fit, name: str) -> str:
    if fit.settings.constraint(name).fixed:
        return tr("locked")
    interval = fit.intervals.get(name)
    if interval is None or not interval.lower < interval.upper:
        return "–"
    return tr("{0} to {1}").format(number_text(interval.lower, 3), number_text(interval.upper, 3))


def _why_no_estimate(best: Smoothed | None) -> list[tuple[str, str]]:
    if best is None:
        return [(tr("The best estimate was not ready when the report was made."), "muted")]
    if best.rates is None:
        return [(tr("No best estimate. {0}").format(in_words(sentences(best.notes))), _ALERT)]
    return []


def _remarks(fit: Fit | None) -> list[tuple[str, str]]:
    if fit is None:
        return [(tr("This schedule had not been fitted when the report was made."), _ALERT)]
    if fit.outcome == "net":
        return [(in_words(sentences(fit.warnings)), "muted")]
    if fit.curve is None:
        return [(tr("Reason: {0}").format(in_words(sentences(fit.warnings))), _ALERT)]
    measures = "  ·  ".join(
        f"{tr(MEASURES[name].label)} {number_text(fit.measures[name], 3)}".replace(" ", "\N{NO-BREAK SPACE}")
        for name in _KEY_MEASURES
        if math.isfinite(fit.measures.get(name, math.nan))
    )
    return [
        (measures[:1].upper() + measures[1:], "ink"),
        *((tr("Warning: {0}").format(in_words(each)), _ALERT) for each in fit.warnings),
        *((tr("Note: {0}").format(in_words(each)), "muted") for each in fit.notes),
    ]
