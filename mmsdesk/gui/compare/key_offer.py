"""The offer to make keys of plain names, made where the lack of keys is felt."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QWidget

from mmsdesk.gui import theme
from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.layouts import column, fill, row
from mmsdesk.gui.widgets.messages import ElidedLabel
from mmsdesk.gui.widgets.split_names import SplitNamesDialog
from mmsdesk.study.names import parts_of, split_names, suggested_keys
from mmsdesk.study.state import Entry


class KeyOffer(QWidget):
    """Shows how the names would be split, and splits them with one click."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._keys: list[str] = []
        self._entries: tuple[Entry, ...] = ()
        self._declined = False
        self._offer, self.preview = ElidedLabel(bold=True), ElidedLabel()
        self.accept_button = QPushButton(tr("Split Names"))
        self.change_button = QPushButton(tr("Change…"))
        self.decline_button = QPushButton(tr("Not Now"))
        words = column(self._offer, self.preview)
        buttons = self.accept_button, self.change_button, self.decline_button
        fill(self, column(row(words, *buttons, stretch=[words]), margin=6))
        self.accept_button.clicked.connect(self._split)
        self.change_button.clicked.connect(lambda: SplitNamesDialog(self.window(), session).open())
        self.decline_button.clicked.connect(lambda: self._decline(True))
        session.opened.connect(lambda: self._decline(False))
        self.hide()

    def refresh(self, needed: bool = False) -> None:
        """Appear if no schedule has keys and the names have parts. A view that needs keys asks again after a no."""
        if (entries := tuple(self._session.state.entries)) != self._entries:
            self._entries = entries
            names = [] if any(each.schedule.keys for each in entries) else [each.schedule.name for each in entries]
            self._keys = suggested_keys(names) if names else []
            if len(self._keys) > 1:
                parts = zip(self._keys, parts_of(names[0], len(self._keys)), strict=True)
                self._offer.set_text(tr("Split the names, to compare by {0}?").format(", ".join(self._keys)))
                example = "  ·  ".join(f"{key}: {part}" for key, part in parts)
                self.preview.set_text(tr("For example,  {0}").format(example))
        self.decline_button.setVisible(not needed)
        self.setVisible(len(self._keys) > 1 and (needed or not self._declined))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.colour("#0072B2", 0.14))

    def _split(self) -> None:
        self._session.edit(tr("Split Names"), lambda state: split_names(state, self._keys))

    def _decline(self, declined: bool) -> None:
        self._declined = declined
        if declined:
            self.hide()
