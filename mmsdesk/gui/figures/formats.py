"""A figure as PNG, SVG or PDF. Each is made in memory, because Qt does not report a failed write."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from mmsdesk.files.export.replacing import replacing
from mmsdesk.gui.figures.lettering import MM, UNITS_PER_INCH, plain
from mmsdesk.gui.figures.render import paint_figure
from mmsdesk.gui.figures.spec import Figure
from mmsdesk.gui.text import tr
from mmsdesk.model.errors import InputError
from mmsdesk.version import __version__

_MOST_PIXELS = 150_000_000


@dataclass(frozen=True)
class Output:
    """A figure's size in millimetres, and its look."""

    width: float = 180
    height: float = 115
    points: float = 9
    dpi: int = 300
    black_and_white: bool = False
    titled: bool = True

    @property
    def pixels(self) -> QSize:
        return QSize(round(self.width / 25.4 * self.dpi), round(self.height / 25.4 * self.dpi))


def to_image(figure: Figure, output: Output) -> QImage:
    size = output.pixels
    if size.width() * size.height() > _MOST_PIXELS:
        text = tr("A picture of {0} × {1} pixels is too large. Choose a lower resolution, or SVG or PDF.")
        raise InputError(text.format(size.width(), size.height()))
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(output.dpi / UNITS_PER_INCH, output.dpi / UNITS_PER_INCH)
        _paint(painter, figure, output)
    image.setDotsPerMeterX(round(output.dpi / 0.0254))
    image.setDotsPerMeterY(round(output.dpi / 0.0254))
    return image


def _write_png(buffer: QBuffer, figure: Figure, output: Output) -> None:
    to_image(figure, output).save(buffer, "PNG")  # type: ignore[call-overload]


def _write_svg(buffer: QBuffer, figure: Figure, output: Output) -> None:
    svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default version cannot clip.
    svg.setOutputDevice(buffer)
    svg.setResolution(2540)
    svg.setSize(QSize(round(100 * output.width), round(100 * output.height)))
    svg.setViewBox(QRectF(0, 0, output.width * MM, output.height * MM))
    svg.setTitle(plain(figure.title))
    svg.setDescription(f"MMS Desk {__version__}")
    with QPainter(svg) as painter:
        _paint(painter, figure, output)


def _write_pdf(buffer: QBuffer, figure: Figure, output: Output) -> None:
    size = QSizeF(output.width, output.height)
    page = QPageSize(size, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    pdf = pdf_writer(buffer, page, figure.title)
    with QPainter(pdf) as painter:
        _paint(painter, figure, output)


FORMATS: dict[str, Callable[[QBuffer, Figure, Output], None]] = {
    ".png": _write_png,
    ".svg": _write_svg,
    ".pdf": _write_pdf,
}


def save_figure(path: Path, figure: Figure, output: Output, checkpoint: Callable[[], None] = lambda: None) -> None:
    """In the format that the path's suffix names."""
    with buffered(path) as buffer:
        FORMATS[path.suffix.lower()](buffer, figure, output)
        checkpoint()


@contextmanager
def buffered(path: Path) -> Iterator[QBuffer]:
    """A device whose contents replace the file, if all goes well."""
    with replacing(path) as temporary:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        yield buffer
        temporary.write_bytes(buffer.data().data())


def pdf_writer(buffer: QBuffer, page: QPageSize, title: str) -> QPdfWriter:
    pdf = QPdfWriter(buffer)
    pdf.setResolution(UNITS_PER_INCH)
    pdf.setPageSize(page)
    pdf.setPageMargins(QMarginsF())
    pdf.setTitle(title)
    pdf.setCreator(f"MMS Desk {__version__}")
    return pdf


def _paint(painter: QPainter, figure: Figure, output: Output) -> None:
    page = QRectF(0, 0, output.width * MM, output.height * MM)
    painter.fillRect(page, Qt.GlobalColor.white)
    figure = figure if output.titled else replace(figure, title="")
    paint_figure(painter, figure, page.adjusted(MM, MM, -MM, -MM), output.black_and_white, output.points)
