"""Noticing that the open file has changed on disk."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from mmsdesk.files.export.replacing import Stamp, stamp


class Watcher(QObject):
    """Polls, because Excel saves by replacing the file, which ends a system watch, and shares send no events."""

    outdated = Signal(object)  # The path.

    def __init__(self, parent: QObject, watched: Callable[[], tuple[Path | None, Stamp | None]]) -> None:
        """`watched` gives the file and its stamp as this program knows it."""
        super().__init__(parent)
        self._watched = watched
        self._seen: Stamp | None = None
        self._reported: Stamp | None = None
        self._timer = QTimer(self, interval=700)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def _look(self) -> None:
        path, known = self._watched()
        now = stamp(path) if path and known else None
        # The same twice running, so that the other program has finished writing.
        if now is not None and now == self._seen and now not in (known, self._reported):
            self._reported = now
            self.outdated.emit(path)
        self._seen = now
