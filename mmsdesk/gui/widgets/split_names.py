"""The dialog that makes keys of the parts of the schedules' names."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.widgets.layouts import column, fill
from mmsdesk.gui.widgets.messages import ElidedLabel, plain_label
from mmsdesk.gui.widgets.tables import TableView
from mmsdesk.model.errors import InputError
from mmsdesk.model.messages import Message
from mmsdesk.model.table import Table
from mmsdesk.study.names import parts_of, split_names, suggested_keys


class SplitNamesDialog(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Split Names into Keys"))
        self._names = [entry.schedule.name for entry in session.state.entries]
        self.keys = QLineEdit(", ".join(suggested_keys(self._names)))
        self.keys.setAccessibleName(tr("Keys"))
        self.preview, self._problem = TableView(tr("Preview")), ElidedLabel()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.split_button = buttons.addButton(tr("Split"), QDialogButtonBox.ButtonRole.AcceptRole)
        prompt = tr("Name each part, with commas between them. You can then pool or compare by these keys.")
        parts = plain_label(prompt, wrap=True), self.keys, self.preview, self._problem, buttons
        fill(self, column(*parts, stretch=self.preview, margin=10))
        self.resize(620, 400)
        self.keys.textChanged.connect(self._show)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: session.edit(tr("Split Names"), lambda state: split_names(state, self._keys)))
        self._show()

    @property
    def _keys(self) -> list[str]:
        return [key.strip() for key in self.keys.text().split(",") if key.strip()]

    def _show(self) -> None:
        rows, problem = [], ""
        try:
            rows = [(name, *parts_of(name, len(self._keys))) for name in self._names] if self._keys else []
        except InputError as error:
            problem = in_words(error.message)
        self.preview.show_table(Table((tr("Schedule"), *self._keys), rows))
        if len(set(self._keys)) < len(self._keys):
            problem = in_words(Message("study.keys_not_distinct"))
        counts = (f"{key}: {len({row[at] for row in rows})}" for at, key in enumerate(self._keys, start=1))
        self._problem.set_text(problem or (tr("Different values of {0}").format(", ".join(counts)) if rows else ""))
        self.split_button.setEnabled(bool(rows) and not problem)
