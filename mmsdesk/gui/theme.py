"""Colours and icons that follow the light or dark palette."""

from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPen, QPixmap

from mmsdesk.gui.storage import preferences

STATUS_COLOURS = {
    "ok": "#009E73",
    "warning": "#E69F00",
    "failed": "#D55E00",
    "pending": "#8C8C8C",
    "net": "#56B4E9",
}
SCHEMES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}


def chosen_scheme() -> str:
    name = str(preferences().value("scheme", "system"))
    return name if name in SCHEMES else "system"


def choose_scheme(name: str) -> None:
    preferences().setValue("scheme", name)
    restore_scheme()


def restore_scheme() -> None:
    name = chosen_scheme()
    QGuiApplication.setPalette(QPalette())
    QGuiApplication.styleHints().setColorScheme(SCHEMES[name])
    # Windows and macOS follow the request. Some Linux desktops do not.
    if name != "system" and QGuiApplication.styleHints().colorScheme() != SCHEMES[name]:
        QGuiApplication.setPalette(_own_palette(name == "dark"))


def _own_palette(dark: bool) -> QPalette:
    palette = QPalette(QColor("#484848" if dark else "#EFEFEF"), QColor("#3C3C3C" if dark else "#EFEFEF"))
    role = QPalette.ColorRole
    for each, tint in {
        role.Base: colour("paper", dark=dark),
        role.AlternateBase: QColor("#282828" if dark else "#F7F7F7"),
        role.PlaceholderText: QColor("#8C8C8C"),
        role.Highlight: QColor("#2A78B5"),
        role.HighlightedText: QColor("white"),
        role.Link: colour("#0072B2", dark=dark),
    }.items():
        palette.setColor(each, tint)
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#858585"))
    return palette


def is_dark() -> bool:
    return QGuiApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128


def colour(name: str, opacity: float = 1.0, dark: bool | None = None) -> QColor:
    """A figure's colour: "ink", "muted", "paper" or #RRGGBB."""
    dark = is_dark() if dark is None else dark
    greys = {"ink": ("#1A1A1A", "#F0F0F0"), "muted": ("#666666", "#A8A8A8"), "paper": ("#FFFFFF", "#1E1E1E")}
    result = QColor(greys[name][dark] if name in greys else name)
    if dark and name not in greys and result.lightness() < 110:
        result = result.lighter(130)
    result.setAlphaF(opacity)
    return result


def _canvas() -> tuple[QPixmap, QPainter]:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    return pixmap, painter


@cache
def status_icon(status: str) -> QIcon:
    """Each status has its own shape as well as its own colour."""
    pixmap, painter = _canvas()
    tint = QColor(STATUS_COLOURS[status])
    painter.setPen(QPen(tint, 10 if status == "failed" else 5))
    painter.setBrush(Qt.BrushStyle.NoBrush if status == "pending" else tint)
    if status == "warning":
        painter.drawPolygon([QPointF(32, 15), QPointF(50, 47), QPointF(14, 47)])
    elif status == "failed":
        painter.drawLine(18, 18, 46, 46)
        painter.drawLine(18, 46, 46, 18)
    elif status == "net":  # A plus-minus sign.
        painter.drawLine(17, 26, 47, 26)
        painter.drawLine(32, 12, 32, 40)
        painter.drawLine(17, 51, 47, 51)
    else:
        painter.drawEllipse(QPointF(32, 32), 14, 14)
    painter.end()
    return QIcon(pixmap)


@cache
def lock_icon() -> QIcon:
    icon = QIcon()
    for state, tint, left in ((QIcon.State.Off, "#8C8C8C", 32), (QIcon.State.On, "#D55E00", 20)):
        pixmap, painter = _canvas()
        painter.setPen(QPen(QColor(tint), 6))
        painter.drawRoundedRect(QRectF(left, 8, 24, 44), 12, 12)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
        painter.fillRect(0, 32, 64, 32, Qt.GlobalColor.black)
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
        painter.fillRect(left - 20 if state == QIcon.State.Off else 12, 30, 32 if left > 20 else 40, 28, QColor(tint))
        painter.end()
        icon.addPixmap(pixmap, QIcon.Mode.Normal, state)
    return icon
