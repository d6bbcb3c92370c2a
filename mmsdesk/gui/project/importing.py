"""Reading a table of regions on the worker, and asking about any key besides region and age."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QLabel, QWidget

from mmsdesk.files.regions import SpareKey
from mmsdesk.gui.text import tr
from mmsdesk.gui.widgets.messages import tell
from mmsdesk.gui.worker import Worker
from mmsdesk.model.errors import InputError
from mmsdesk.study.opening import RegionsImport


def read_regions(
    parent: QWidget, worker: Worker, found: RegionsImport, then: Callable[[RegionsImport], object]
) -> None:
    def again(**options: object) -> None:
        read_regions(parent, worker, replace(found, options=replace(found.options, **options)), then)  # type: ignore[arg-type]

    def refuse(error: InputError) -> None:
        if not isinstance(error, SpareKey):
            tell(parent, tr("{0} could not be opened.").format(found.title), error.message)
            return
        every = tr("All of them, added up")
        dialog = QInputDialog(parent)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(tr("Table of Regions"))
        dialog.setLabelText(tr("The table varies by {0} as well as region and age. Project which?").format(error.key))
        dialog.setComboBoxItems([*error.values, every])
        for label in dialog.findChildren(QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
        key, options = error.key, found.options
        dialog.textValueSelected.connect(
            lambda value: (
                again(sum_over=(*options.sum_over, key))
                if value == every
                else again(where=(*options.where, (key, value)))
            )
        )
        dialog.open()

    worker.submit("read", lambda task: found.read(task.progress), then, refuse, tr("Reading {0}").format(found.title))
