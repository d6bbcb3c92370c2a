"""The platform's file dialogs, starting where the user last was."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from mmsdesk.gui.storage import preferences
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.messages import message_box

_SUFFIXES = (
    *("xlsx", "xlsm", "xls", "xlsb", "ods", "csv", "tsv", "txt", "px", "json"),
    *("zip", "gz", "bz2", "xz", "dta", "sav", "zsav", "rds", "rda", "RData"),
)


def ask_open(parent: QWidget, title: str) -> Path | None:
    kinds = tr("Data files ({0});;All files (*)").format(" ".join(f"*.{each}" for each in _SUFFIXES))
    name, _ = QFileDialog.getOpenFileName(parent, title, str(_folder()), kinds)
    return _remembered(Path(name)) if name else None


def ask_save(parent: QWidget, title: str, stem: str, kinds: Sequence[tuple[str, str]]) -> tuple[Path, int] | None:
    """The path, and the index of its kind among the (description, suffix) pairs."""
    filters = [f"{description} (*{suffix})" for description, suffix in kinds]
    suggestion = _folder() / (re.sub(r'[<>:"/\\|?*\x00-\x1f]', " ", stem)[:120].strip() + kinds[0][1])
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(suggestion), ";;".join(filters))
    if not name:
        return None
    path, index = _remembered(Path(name)), filters.index(chosen) if chosen in filters else 0
    suffixes = [suffix for _, suffix in kinds]
    if path.suffix.lower() in suffixes:  # What the user typed wins over the list.
        return path, index if suffixes[index] == path.suffix.lower() else suffixes.index(path.suffix.lower())
    path = path.with_name(path.name + suffixes[index])
    return (path, index) if not path.exists() or _may_replace(parent, path) else None


def _may_replace(parent: QWidget, path: Path) -> bool:
    box = message_box(parent, tr("{0} already exists. Replace it?").format(path.name))
    box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
    return box.exec() == QMessageBox.StandardButton.Yes


def _folder() -> Path:
    return Path(str(preferences().value("folder", str(Path.home()))))


def _remembered(path: Path) -> Path:
    preferences().setValue("folder", str(path.parent))
    return path
