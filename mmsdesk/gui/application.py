"""The Qt application, and the process-wide arrangements that a window with a worker thread needs."""

import gc
import os
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QSize, QTimer, QUrl, Slot
from PySide6.QtGui import QDesktopServices, QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

from mmsdesk.gui import crashes, theme
from mmsdesk.gui.languages import restore_language
from mmsdesk.gui.widgets.messages import message_box
from mmsdesk.gui.window import MainWindow
from mmsdesk.locations import RESOURCES
from mmsdesk.version import __version__

_ICONS = RESOURCES / "icons"
_FROZEN = getattr(sys, "frozen", False)


class Application(QApplication):
    def __init__(self) -> None:
        self._window: MainWindow | None = None
        self._waiting_file: Path | None = None
        # macOS repeats the arguments as requests to open files. Qt drops those that it knows to be arguments.
        super().__init__(sys.argv if sys.platform == "darwin" else sys.argv[:1])
        self.setApplicationName("MMS Desk")
        self.setApplicationVersion(__version__)
        self._identify()
        if _FROZEN:
            self._keep_libraries_private()
        if self.style().name() == "windowsvista":  # Windows 10's style has no dark palette.
            self.setStyle("fusion")
        theme.restore_scheme()
        restore_language()
        self._reporter = crashes.CrashReporter()
        self._reporter.install()
        # Painting a table calls into Python hundreds of times, and each call waits its turn for the GIL.
        sys.setswitchinterval(0.0001)
        # A collection on a worker thread could destroy Qt objects there, so this thread does them all.
        gc.disable()
        self._collector = QTimer(self, interval=500)
        self._collector.timeout.connect(self._collect)
        self._collector.start()

    def open_window(self) -> MainWindow:
        window = self._window = MainWindow()
        window.language_changed.connect(self._reopen_window)
        window.show()
        gc.freeze()  # What exists by now stays for good, and need not be looked at again.
        if self._waiting_file:
            window.documents.open(self._waiting_file)
        return window

    def _reopen_window(self) -> None:
        """Words are set when a window is made, so a new one takes over the study, with its history of edits."""
        old, self._waiting_file = self._window, None
        assert old is not None
        old.shut_down()
        new = self.open_window()
        new.documents.show(old.session.study, old.saver.path, old.saver.stamp, saved=not old.saver.modified)
        new.show_page(old.page_name)
        old.hide()
        old.deleteLater()

    def say(self, text: str, failed: bool) -> None:
        message_box(None, text, icon=QMessageBox.Icon.Warning if failed else QMessageBox.Icon.Information).exec()

    def event(self, event: QEvent) -> bool:
        """macOS sends a file that is dropped on the program as an event, not as an argument."""
        if not (isinstance(event, QFileOpenEvent) and event.file()):
            return super().event(event)
        if self._window:
            self._window.documents.open(Path(event.file()))
        else:
            self._waiting_file = Path(event.file())
        return True

    def _identify(self) -> None:
        if not (_FROZEN and sys.platform == "darwin"):  # The .app has its own, with the Dock's margins.
            self.setWindowIcon(_icon())
        if sys.platform == "win32" and not _FROZEN:  # The taskbar would show Python's icon.
            import ctypes

            ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("MMSDesk.Python")

    def _keep_libraries_private(self) -> None:
        """PyInstaller points the whole process at our libraries. Programs that we launch must use their own."""
        self.libraryPaths()  # Qt reads QT_PLUGIN_PATH once, and remembers it.
        for name in ("QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
            os.environ.pop(name, None)
        if sys.platform == "linux":
            # This process has read the path already. Workers are told to start afresh, and so set it themselves.
            os.environ.pop("LD_LIBRARY_PATH", None)
            if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
                os.environ["LD_LIBRARY_PATH"] = original
            os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"
        elif sys.platform == "win32":
            for scheme in ("file", "http", "https"):
                QDesktopServices.setUrlHandler(scheme, self, "launch")  # type: ignore[arg-type]

    @Slot(QUrl)
    def launch(self, url: QUrl) -> None:
        """On Windows a launched program inherits our folder of DLLs, so it is withdrawn for that moment."""
        if sys.platform == "win32":
            import ctypes

            ctypes.windll.kernel32.SetDllDirectoryW(None)
        QDesktopServices.openUrl(url)  # From inside a handler, Qt goes on to the system.
        if sys.platform == "win32":
            ctypes.windll.kernel32.SetDllDirectoryW(vars(sys)["_MEIPASS"])

    def _collect(self) -> None:
        young, middle, old = gc.get_count()
        if young > 700:
            busy = self._window is not None and self._window.worker.busy
            gc.collect(2 if old > 150 and not busy else 1 if middle > 2 else 0)


def _icon() -> QIcon:
    icon = QIcon()
    for file in _ICONS.glob("*.png"):
        icon.addFile(str(file), QSize(int(file.stem), int(file.stem)))
    return icon
