"""Draw the icon, a migration schedule, as PNG files for the window, an .ico for Windows and an .icns for macOS."""

import math
import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QLinearGradient, QPainter, QPainterPath, QPen, QPolygonF

PROJECT = Path(__file__).resolve().parent.parent
WINDOW_SIZES = (16, 24, 32, 48, 64, 256)
ICO_SIZES = (16, 20, 24, 32, 40, 48, 64, 256)
ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic13": 256, b"ic09": 512, b"ic14": 512}
MACOS_MARGIN = 0.1  # The Dock expects this much empty space on each side.
OLDEST = 55


def rate(age: float) -> float:
    """High at birth, lowest in the teens, and at its peak in the twenties."""
    return 0.03 * math.exp(-0.14 * age) + 0.085 * math.exp(-0.115 * (age - 22) - math.exp(-0.3 * (age - 22))) + 0.002


def curve() -> list[QPointF]:
    """In a unit square, with y downwards."""
    ages = [OLDEST * step / 200 for step in range(201)]
    peak = max(map(rate, ages))
    return [QPointF(0.15 + 0.7 * age / OLDEST, 0.82 - 0.62 * rate(age) / peak) for age in ages]


def png(size: int, margin: float = 0.0) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    tile = QPainterPath()
    tile.addRoundedRect(QRectF(0, 0, 1, 1), 0.22, 0.22)
    blue = QLinearGradient(0, 0, 0, 1)
    blue.setColorAt(0, QColor("#0A7DC0"))
    blue.setColorAt(1, QColor("#004A7C"))
    # Small sizes need a bolder line.
    pen = QPen(QColor("white"), max(0.065, 1.7 / size), c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
    points = curve()
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(size * margin, size * margin)
        painter.scale(size * (1 - 2 * margin), size * (1 - 2 * margin))
        painter.fillPath(tile, blue)
        if size >= 32:
            area = QPainterPath()
            area.addPolygon(QPolygonF([QPointF(points[0].x(), 0.85), *points, QPointF(points[-1].x(), 0.85)]))
            painter.fillPath(area, QColor("#E69F00"))
        painter.setPen(pen)
        painter.drawPolyline(points)
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())


def ico() -> bytes:
    pictures = {size: png(size) for size in ICO_SIZES}
    index, offset = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for size, picture in pictures.items():
        index += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    return index + b"".join(pictures.values())


def icns() -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(content)) + content

    return chunk(b"icns", b"".join(chunk(kind, png(size, MACOS_MARGIN)) for kind, size in ICNS_SIZES.items()))


def main() -> None:
    for size in WINDOW_SIZES:
        (PROJECT / "resources" / "icons" / f"{size}.png").write_bytes(png(size))
    (PROJECT / "installer" / "mmsdesk.ico").write_bytes(ico())
    (PROJECT / "installer" / "mmsdesk.icns").write_bytes(icns())


if __name__ == "__main__":
    main()
