"""What goes into the frozen program, and what stays out."""

from fnmatch import fnmatch
from pathlib import PurePath

from product import PROJECT, files_in

EXCLUDED_MODULES = [
    # Only the Python interface needs this.
    "mmsdesk.api",
    # The libraries use these if they happen to be installed.
    *("IPython", "PIL", "PyQt5", "PyQt6", "PySide2", "OpenGL", "cupy", "h5py", "lxml", "matplotlib", "numba", "yaml"),
    *("jinja2", "openpyxl", "pyarrow"),
    *("hypothesis", "mypy", "pygments", "pytest", "rich", "setuptools", "pkg_resources", "_distutils_hack"),
    *("PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtUiTools"),
    # The program has no prompt, no database and no network.
    *("curses", "readline", "sqlite3", "ssl", "_ssl", "tkinter"),
]
_PLUGINS = [
    *(f"platforms/*q{name}*" for name in ("windows", "cocoa", "xcb", "wayland", "offscreen")),
    "imageformats/*qjpeg.*",
    "imageformats/*qsvg.*",
    "platforminputcontexts/*compose*",
    "platforminputcontexts/*ibus*",
    "platformthemes/*xdgdesktopportal*",
    "styles/*",
    "wayland-decoration-client/*",
    "wayland-shell-integration/*xdg-shell*",
]
# Qt's own buttons and dialogs in our languages. Its other catalogues stay out, and nothing is drawn with OpenGL.
_QT_CATALOGUES = [f"qtbase_{each.stem}.qm" for each in (PROJECT / "resources" / "languages").glob("*.po")]
_UNUSED_FILES = ["PySide6/*translations/*", "*opengl32sw.dll", "pyqtgraph/icons/peegee/*"]


def own_modules() -> list[str]:
    """All of them, because commands are imported by name."""
    paths = (path.relative_to(PROJECT).with_suffix("") for path in (PROJECT / "mmsdesk").rglob("*.py"))
    names = {".".join(path.parts).removesuffix(".__init__") for path in paths if path.name != "__main__"}
    return sorted(names - set(EXCLUDED_MODULES))


def own_data() -> list[tuple[str, str]]:
    """Each file, and its folder in the frozen program."""
    places = {PROJECT / "resources": "mmsdesk/resources", PROJECT / "docs": "mmsdesk/resources/manual"}
    return [
        (str(file), str(place / file.parent.relative_to(source)))
        for source, place in places.items()
        for file in files_in(source)
        if not file.name.startswith(".")
    ]


def is_wanted_plugin(source: str) -> bool:
    """True too for what is not a plugin."""
    parts = PurePath(source).parts
    return parts[-3:-2] != ("plugins",) or any(fnmatch("/".join(parts[-2:]), pattern) for pattern in _PLUGINS)


def is_used(destination: str) -> bool:
    if PurePath(destination).name in _QT_CATALOGUES:
        return True
    return not any(fnmatch(PurePath(destination).as_posix(), pattern) for pattern in _UNUSED_FILES)
