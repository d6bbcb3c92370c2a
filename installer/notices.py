"""The licences of everything in the frozen program, gathered from what PyInstaller really collected."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from product import COMMAND, HERE, NAME, PROJECT, VERSION, BuildError

Section = tuple[str, str]  # A title and its text.

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Their wheels hold no open-source licence. preface.txt and licences/ speak for them.
_QT = {"pyside6", "pyside6_addons", "pyside6_essentials", "shiboken6"}


def gather(sources: Iterable[str], libraries: Iterable[str]) -> str:
    """`sources` are all the collected files, and `libraries` the native libraries among them."""
    owners = _owners()
    used = {owners[path] for source in sources if source and (path := Path(source).resolve()) in owners}
    packages = sorted(used, key=lambda each: each.name.lower())
    unowned = sorted({path for each in libraries if (path := Path(each).resolve()) not in owners})
    qt = metadata.version("PySide6-Essentials")
    facts = {"name": NAME, "version": VERSION, "qt": qt, "qt_series": ".".join(qt.split(".")[:2])}
    sections = [
        (f"{NAME} {VERSION}", _read(PROJECT / "LICENSE")),
        ("Qt, and code inside Qt and Python", _read(HERE / "preface.txt").format(**facts)),
        (f"Python {platform.python_version()}", _python_licence()),
        *(_package(each) for each in packages if each.name.lower().replace("-", "_") not in _QT),
        *_system_libraries(unowned),
        *((f"Licence text: {path.stem}", _read(path)) for path in sorted((HERE / "licences").glob("*.txt"))),
    ]
    listing = "\n".join(f"  {title}" for title, _ in sections)
    body = "".join(f"\n\n{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}" for title, text in sections)
    return f"{NAME} is built with the software of others. These are their notices.\n\n{listing}{body}\n"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").replace("\f", "").strip("\n")


def _owners() -> dict[Path, metadata.Distribution]:
    owners = {}
    for package in metadata.distributions():
        if package.name != COMMAND:
            root = Path(str(package.locate_file(""))).resolve()
            owners.update(dict.fromkeys((root / file for file in package.files or ()), package))
    return owners


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        for name in ("LICENSE.txt", "LICENSE_PYTHON.txt", "LICENSE"):
            if (path := Path(folder, name)).is_file():
                return _read(path)
    raise BuildError("This Python has no LICENSE.txt, which must be shipped with it.")


def _package(package: metadata.Distribution) -> Section:
    described = [file for file in package.files or () if file.parts[0].endswith(".dist-info")]
    texts = [
        f"--- {'/'.join(file.parts[1:])} ---\n\n{_read(Path(file.locate()))}"
        for file in described
        if _LICENCE_FILE.search("/".join(file.parts[1:]))
    ]
    if not texts:
        raise BuildError(f"{package.name} has no licence file. Exclude it in contents.py, or ask for one.")
    # Code and data that a package took from others may have their licence beside them, as Qhull has in SciPy.
    texts += [
        f"--- {file} ---\n\n{_read(Path(file.locate()))}"
        for file in package.files or ()
        if file not in described and _LICENCE_FILE.search(file.name) and file.suffix in ("", ".txt", ".md")
    ]
    for file in described:
        if file.name.endswith(".cyclonedx.json") and (parts := list(_components(Path(file.locate())))):
            texts.append("It is built with these. Their licence texts are at the end.\n\n" + "\n".join(parts))
    return f"{package.name} {package.version}", "\n\n".join(texts)


def _components(bill_of_materials: Path) -> Iterator[str]:
    """A wheel of Rust code lists the crates that are compiled into it."""
    for part in json.loads(_read(bill_of_materials)).get("components", ()):
        terms = [each.get("expression") or each["license"].get("id", "") for each in part.get("licenses", ())]
        authors = re.sub(r"\s*<[^>]*>", "", part.get("author", ""))
        yield f"  {part['name']} {part.get('version', '')}: {', '.join(terms)}. {authors}".rstrip()


def _system_libraries(paths: list[Path]) -> Iterator[Section]:
    """Libraries that came with the system or with Python. Debian and Ubuntu can say whose they are."""
    by_package: dict[str, list[str]] = {}
    for path in paths:
        by_package.setdefault(_debian_package(path), []).append(path.name)
    if others := by_package.pop("", None):
        yield "Libraries that came with Python or the system", "\n".join(others)
    common = set()
    for package, names in sorted(by_package.items()):
        text = _read(Path("/usr/share/doc", package.partition(":")[0], "copyright"))
        common.update(Path(each).resolve() for each in re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", text))
        source = _dpkg("--show", "--showformat=${source:Package}=${source:Version}", package)
        system = platform.freedesktop_os_release()["PRETTY_NAME"]
        yield ", ".join(names), f"Unchanged from {system}, where `apt source {source}` gets its source.\n\n{text}"
    for path in sorted(path for path in common if path.is_file()):
        if not any((HERE / "licences" / f"{path.name}{ending}.txt").exists() for ending in ("", ".0")):
            yield f"Licence text: {path.name}", _read(path)


def _debian_package(path: Path) -> str:
    # A package may know /usr/lib as /lib.
    found = _dpkg("--search", str(path)) or _dpkg("--search", str(path).removeprefix("/usr"))
    package = found.partition(": ")[0]
    return package if package and Path("/usr/share/doc", package.partition(":")[0], "copyright").is_file() else ""


def _dpkg(*arguments: str) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    return subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, check=False).stdout.strip()
