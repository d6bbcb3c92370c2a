"""Opening the window. Qt is imported only once it is known that it can load."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from mmsdesk.model.errors import InputError


def run(path: Path | None) -> int:
    check_system()
    from mmsdesk.gui.application import Application

    application = Application()
    window = application.open_window()
    if path is not None:
        window.documents.open(path)
    window.documents.offer_recovery()
    return application.exec()


def say(text: str, failed: bool) -> None:
    """A dialog by itself, for a program that has no console."""
    check_system()
    from mmsdesk.gui.application import Application

    Application().say(text, failed)


def check_self(log: Path | None, commands: Sequence[str]) -> int:
    """`commands` are the modules of the command line, which the window never imports."""
    from mmsdesk.gui import self_check

    return self_check.run(log, commands, check_system)


def check_system() -> None:
    """On Linux, Qt aborts without saying which library it lacks. Raise InputError naming it instead."""
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if not (platform or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError.of("launch.no_display")
    qt = find_spec("PySide6")
    if qt is None or qt.origin is None:
        raise InputError.of("launch.no_qt")
    folder = Path(qt.origin).parent / "Qt"
    needed = [folder / "lib" / "libQt6Widgets.so.6"]
    if platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY")):
        needed.append(folder / "plugins" / "platforms" / "libqxcb.so")
    if missing := missing_libraries(needed):
        packages = " ".join(map(_debian_package, missing))
        raise InputError.of("launch.libraries_lacking", libraries=missing, packages=packages)


def missing_libraries(binaries: list[Path]) -> list[str]:
    ldd = shutil.which("ldd")
    if ldd is None:
        return []
    listing = subprocess.run([ldd, *binaries], capture_output=True, text=True, errors="replace", check=False)
    return sorted({line.split()[0] for line in listing.stdout.splitlines() if "=> not found" in line})


def _debian_package(library: str) -> str:
    """By Debian's naming rule: libxcb-cursor.so.0 is in libxcb-cursor0, libdbus-1.so.3 in libdbus-1-3."""
    name, _, version = library.lower().partition(".so.")
    return f"{name}-{version}" if name[-1].isdigit() else name + version
