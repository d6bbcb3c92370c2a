# PyInstaller's recipe: two programs that share one folder of libraries. build.py runs it.
import sys

sys.path.insert(0, SPECPATH)

import contents
import macos
import notices
import windows
from product import COMMAND, HERE, NAME, NOTICES, PROJECT, WORK

LAUNCHERS = {COMMAND: "start_command", NAME: "start_window"}

analysis = Analysis(
    [str(HERE / "launchers" / f"{launcher}.py") for launcher in LAUNCHERS.values()],
    pathex=[str(PROJECT)],  # The checkout is frozen, even if an older copy is installed.
    hiddenimports=contents.own_modules(),
    datas=contents.own_data(),
    excludes=contents.EXCLUDED_MODULES,
    hookspath=[str(HERE / "hooks")],
)
binaries = [entry for entry in analysis.binaries if contents.is_used(entry[0])]
datas = [entry for entry in analysis.datas if contents.is_used(entry[0])]

sources = [source for _, source, kind in [*analysis.pure, *analysis.scripts, *datas, *binaries] if kind != "SYMLINK"]
libraries = [source for _, source, kind in binaries if kind == "BINARY"]
(WORK / NOTICES).write_text(notices.gather(sources, libraries), encoding="utf-8")
datas.append((f"mmsdesk/resources/{NOTICES}", str(WORK / NOTICES), "DATA"))

archive = PYZ(analysis.pure)


def program(name):
    others = set(LAUNCHERS.values()) - {LAUNCHERS[name]}
    options = {}
    if sys.platform == "win32":
        options = windows.executable_options(name)
    elif sys.platform == "darwin":
        options = macos.executable_options()
    scripts = [entry for entry in analysis.scripts if entry[0] not in others]
    return EXE(archive, scripts, exclude_binaries=True, name=name, console=name == COMMAND, upx=False, **options)


# The windowed program is last, because the .app takes its settings from the last one.
folder = COLLECT(program(COMMAND), program(NAME), binaries, datas, name=COMMAND, upx=False)
if sys.platform == "darwin":
    native = [source for _, source, kind in binaries if kind != "SYMLINK"]
    BUNDLE(folder, name=f"{NAME}.app", **macos.bundle_options(native))
