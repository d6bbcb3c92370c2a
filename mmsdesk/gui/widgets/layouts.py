"""Shorthand for the arrangements that pages repeat."""

from collections.abc import Collection

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from mmsdesk.gui.storage import preferences
from mmsdesk.gui.widgets.messages import plain_label


def row(*parts: QWidget | str | None, stretch: Collection[QWidget] = ()) -> QWidget:
    """Widgets and words side by side. None, or the widgets of `stretch`, take up the spare room."""
    widget = QWidget()
    layout = QHBoxLayout(widget)
    layout.setSpacing(6)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(plain_label(part) if isinstance(part, str) else part, int(part in stretch))
    return widget


def column(*parts: QWidget | None, stretch: QWidget | None = None, margin: int = 0) -> QWidget:
    """Widgets one under another. None, or the widget `stretch`, takes up the spare room."""
    widget = QWidget()
    layout = QVBoxLayout(widget)
    layout.setSpacing(5)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part, int(part is stretch))
    return widget


def form(*rows: tuple[str, QWidget] | QWidget) -> QWidget:
    """Labelled fields; a widget by itself spans both columns."""
    widget = QWidget()
    layout = QFormLayout(widget, verticalSpacing=4)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for each in rows:
        layout.addRow(*each) if isinstance(each, tuple) else layout.addRow(each)
        if isinstance(each, tuple) and (label := layout.labelForField(each[1])):
            label.setToolTip(each[1].toolTip())
    return widget


def set_row_visible(fields: QWidget, field: QWidget, visible: bool) -> None:
    """Show or hide a field of a `form`, with its label."""
    layout = fields.layout()
    assert isinstance(layout, QFormLayout)
    layout.setRowVisible(field, visible)


def fill(owner: QWidget, content: QWidget) -> None:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(content)


def scrolling(content: QWidget) -> QScrollArea:
    """Scrolls up and down only, and is never narrower than its content."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    area.setMinimumWidth(content.minimumSizeHint().width() + area.verticalScrollBar().sizeHint().width())
    return area


def splitter(name: str, *parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Widgets with their first sizes; the largest takes any spare room. The user's sizes are remembered."""
    split = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal, childrenCollapsible=False)
    sizes = [size for _, size in parts]
    for index, (widget, size) in enumerate(parts):
        split.addWidget(widget)
        split.setStretchFactor(index, size if vertical else int(size == max(sizes)))
    split.setSizes(sizes)
    if saved := preferences().value(f"splitters/{name}"):
        split.restoreState(saved)
    split.splitterMoved.connect(lambda *_: preferences().setValue(f"splitters/{name}", split.saveState()))
    return split


class Stack(QStackedWidget):
    """Needs only the room of the widget on show, so a wide one that is hidden does not widen the window."""

    def __init__(self) -> None:
        super().__init__()
        self.currentChanged.connect(self.updateGeometry)

    def minimumSizeHint(self) -> QSize:
        return shown.minimumSizeHint() if (shown := self.currentWidget()) else QSize()


class Fold(QWidget):
    """A heading that opens and closes its content."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self._content = content
        self.button = QToolButton(autoRaise=True)
        self.button.setText(title)
        self.button.setCheckable(True)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.toggled.connect(self._toggle)
        fill(self, column(self.button, content))
        self._toggle(False)

    def _toggle(self, opened: bool) -> None:
        self.button.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self._content.setVisible(opened)
