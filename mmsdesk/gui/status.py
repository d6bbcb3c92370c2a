"""The status bar: what the worker is doing, and a way to stop it."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from mmsdesk.gui.session import Session
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.messages import plain_label


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.label = plain_label()
        self.label.setContentsMargins(6, 0, 6, 0)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(220, 12)
        self.bar.setAccessibleName(tr("Progress"))
        self.cancel_button = QPushButton(tr("Cancel"))
        self.cancel_button.clicked.connect(self.cancel)
        for widget in (self.label, self.bar, self.cancel_button):
            self.addWidget(widget)
        # The window must not shift each time the button appears.
        self.setMinimumHeight(self.cancel_button.sizeHint().height() + 6)
        for signal in (session.worker.activity_changed, session.changed, session.fitted):
            signal.connect(self._refresh)
        self.remark = plain_label(bold=True)
        self.addPermanentWidget(self.remark)
        fading = QTimer(self, singleShot=True, interval=5000)
        fading.timeout.connect(self.remark.clear)
        session.changed.connect(self.remark.clear)
        session.remarked.connect(self.remark.setText)
        session.remarked.connect(lambda _: fading.start())
        self._refresh()

    def cancel(self) -> None:
        """Stop what is on show."""
        worker = self._session.worker
        if task := next((task for task in worker.tasks.values() if task.label), None):
            worker.cancel(task.lane)
        else:
            self._session.cancel_fitting()

    def _refresh(self) -> None:
        session = self._session
        task = next((task for task in session.worker.tasks.values() if task.label), None)
        fits, total = session.study.fits(), len(session.state.entries)
        text = tr("Fitted {0} of {1}").format(len(fits), total) if total else ""
        if task:
            text, fraction = f"{task.label}…", task.fraction
        else:
            fraction = len(fits) / max(total, 1)
            if total and not session.fitting:
                counts = session.study.statuses()
                flows = total - counts["net"]
                text = tr("Fitted {0} of {1}").format(counts["ok"] + counts["warning"], flows) if flows else ""
                parts = {
                    tr("{0} with a warning"): counts["warning"],
                    tr("{0} could not be fitted"): counts["failed"],
                    tr("{0} of net migration"): counts["net"],
                    tr("{0} cancelled: press Fit to go on"): total - len(fits),
                }
                said = [text, *(part.format(count) for part, count in parts.items() if count)]
                text = "  ·  ".join(filter(None, said))
                if session.estimating:
                    text, fraction = "  ·  ".join([text, tr("Making the best estimates…")]), 0
                elif session.study.pending_sets() and len(fits) == total:
                    text = "  ·  ".join([text, tr("Best estimates cancelled: press F5 to go on")])
        self.label.setText(text)
        self.bar.setRange(0, 1000 if fraction else 0)
        self.bar.setValue(int(1000 * fraction))
        for widget in (self.bar, self.cancel_button):
            widget.setVisible(task is not None or session.working)
