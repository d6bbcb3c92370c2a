"""A recovery workbook for each study with unsaved changes, and finding those that a crash left behind."""

import json
import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from mmsdesk.files.export.replacing import Stamp, replacing
from mmsdesk.gui.document.saving import Saver
from mmsdesk.gui.session import Session
from mmsdesk.gui.storage import data_folder
from mmsdesk.gui.text import in_words, tr
from mmsdesk.gui.worker import Task
from mmsdesk.model.errors import InputError
from mmsdesk.study.state import State

_LANE = "recovery"
_DELAY_MS = 1500


class Slot:
    """One study's recovery files. Whoever holds the lock owns them, and a dead process's lock is free."""

    def __init__(self, name: str | None = None) -> None:
        self.workbook = data_folder() / "recovery" / f"{name or uuid.uuid4().hex}.xlsx"
        self._about = self.workbook.with_suffix(".json")
        self._lock = QLockFile(str(self.workbook.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Never stale by its age alone.

    def claim(self) -> bool:
        with suppress(OSError):
            self.workbook.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, state: State, path: Path | None, known: Stamp | None, task: Task) -> None:
        from mmsdesk.study.workbook import save_workbook

        about = {"title": path.name if path else state.source.title, "path": path and str(path), "stamp": known}
        with replacing(self._about) as temporary:
            temporary.write_text(json.dumps(about), encoding="utf-8")
        # Fits are left out, since they come out the same again.
        save_workbook(self.workbook, state, {}, progress=lambda _: task.checkpoint())

    def about(self) -> tuple[str, Path | None, Stamp | None]:
        """The study's title, and the workbook that it was last saved as."""
        try:
            about = json.loads(self._about.read_text(encoding="utf-8"))
            known = Stamp(*about["stamp"]) if about["stamp"] else None
            return about["title"], Path(about["path"]) if about["path"] else None, known
        except (OSError, ValueError, LookupError, TypeError):
            return "", None, None

    def empty(self) -> None:
        for file in (self.workbook, self._about):
            with suppress(OSError):
                file.unlink()

    def discard(self) -> None:
        self.empty()
        self.release()


def orphan() -> Slot | None:
    """The latest recovery workbook that no running copy owns, now claimed."""
    with suppress(OSError):
        for file in sorted((data_folder() / "recovery").glob("*.xlsx"), key=lambda each: -each.stat().st_mtime):
            if (slot := Slot(file.stem)).claim():
                return slot
    return None


class Autosave(QObject):
    def __init__(self, session: Session, saver: Saver) -> None:
        super().__init__(saver)
        self._session, self._saver = session, saver
        self._slot = Slot()
        self._kept: State | None = None  # What the slot holds.
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._update)
        saver.changed.connect(self._schedule)

    def adopt(self, slot: Slot) -> None:
        """Go on with recovered files, so that the work is never without them."""
        self._session.worker.cancel(_LANE)
        self._slot.discard()
        self._slot, self._kept = slot, self._session.state

    def close(self) -> None:
        """After the worker has stopped."""
        self._timer.stop()
        self._slot.discard()

    def _schedule(self) -> None:
        if not self._timer.isActive():  # Not restarted, or steady editing would never be kept.
            self._timer.start()

    def _update(self) -> None:
        saver, worker = self._saver, self._session.worker
        wanted = self._session.state if saver.modified else None
        if wanted is self._kept:
            return
        if _LANE in worker.tasks:
            self._schedule()
            return
        self._kept = wanted
        if wanted is None:
            self._slot.empty()
        else:
            self._slot.claim()
            worker.submit(_LANE, partial(self._slot.write, wanted, saver.path, saver.stamp), on_refusal=self._warn)

    def _warn(self, error: InputError) -> None:
        if not self._warned:
            self._warned = True
            text = tr("Autosave is not working, so save your work often. {0}")
            self._session.refused.emit(text.format(in_words(error.message)))
