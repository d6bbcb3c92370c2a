"""Build MMS Desk for this system in dist/: a self-contained folder, and the packages made from it."""

import argparse
import os
import shutil
import sys
import sysconfig
import tarfile
from importlib.util import find_spec
from pathlib import Path

import macos
import windows
from product import COMMAND, DIST, HERE, NAME, NOTICES, PROJECT, WORK, BuildError, megabytes, package_path, run

MOST_MEGABYTES = 400


def check_tools() -> None:
    for module in ("PyInstaller", "PySide6", "scipy"):
        if find_spec(module) is None:
            raise BuildError(f'{module} is not installed. Run: pip install ".[installer]"')
    if sys.platform == "linux" and not shutil.which("objdump"):
        raise BuildError("PyInstaller needs objdump. On Debian or Ubuntu: sudo apt install binutils")
    if sys.platform != "win32" and not _has_shared_python():
        version = sysconfig.get_python_version()
        raise BuildError(
            f"This Python has no shared library, which PyInstaller needs. On Debian or Ubuntu: sudo apt install "
            f"libpython{version}. Otherwise use a Python that was configured with --enable-shared."
        )


def _has_shared_python() -> bool:
    setting = sysconfig.get_config_var
    if setting("PYTHONFRAMEWORK"):
        return True
    # Debian's Python is linked statically, and its shared library is a package of its own.
    folders = [Path(sys.base_prefix, "lib"), Path(setting("LIBDIR")), Path("/usr/lib", setting("MULTIARCH") or "")]
    name = f"libpython{setting('LDVERSION')}"
    return any(any(folder.glob(name + ending)) for folder in folders for ending in (".so*", ".dylib"))


def freeze() -> Path:
    """The folder, or on macOS the .app."""
    environment = {**os.environ, "PYINSTALLER_STRICT_BUNDLE_CODESIGN_ERROR": "1"}
    if sys.platform == "win32":  # PyInstaller would take DLLs from any other program on the PATH.
        system = os.environ["SYSTEMROOT"]
        environment["PATH"] = os.pathsep.join([sys.base_prefix, str(Path(system, "System32")), system])
    options = ["--noconfirm", "--log-level=WARN", f"--workpath={WORK}", f"--distpath={DIST}"]
    shutil.rmtree(WORK / COMMAND, ignore_errors=True)
    run(sys.executable, "-m", "PyInstaller", *options, HERE / f"{COMMAND}.spec", env=environment)
    folder = DIST / COMMAND
    add_licences(folder)
    return DIST / f"{NAME}.app" if sys.platform == "darwin" else folder


def add_licences(folder: Path) -> None:
    shutil.copyfile(PROJECT / "LICENSE", folder / "LICENSE.txt")
    shutil.copyfile(WORK / NOTICES, folder / NOTICES)


def check_size(program: Path, most: float = MOST_MEGABYTES) -> None:
    if (size := megabytes(program)) > most:
        raise BuildError(f"{program} takes {size:.0f} MB, and the limit is {most} MB.")


def package(program: Path) -> list[Path]:
    if sys.platform == "win32":
        return windows.package(program)
    if sys.platform == "darwin":
        return [macos.package(program, DIST / COMMAND)]
    target = package_path(".tar.gz")
    with tarfile.open(target, "w:gz", compresslevel=6) as archive:
        archive.add(program, COMMAND)
    return [target]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder-only", action="store_true", help="make no archive, installer or disk image")
    arguments = parser.parse_args()
    try:
        check_tools()
        print("Freezing. This takes a minute or two.", flush=True)
        program = freeze()
        check_size(program)
        for made in [program, *([] if arguments.folder_only else package(program))]:
            print(f"{made.relative_to(PROJECT)}: {megabytes(made):.0f} MB")
    except BuildError as error:
        sys.exit(f"The build failed. {error}")


if __name__ == "__main__":
    main()
