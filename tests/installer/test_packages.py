import json
import os
import plistlib
import re
import struct
import sys
import tomllib
import zipfile

import numpy
import PySide6
import pytest
import python_calamine
import scipy
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import build
import contents
import macos
import notices
import product
import windows
from mmsdesk.study.registry import commands

needs_nsis = pytest.mark.skipif(not windows.find_makensis(), reason="NSIS is not installed")
FILES = ["MMS Desk.exe", "mmsdesk.exe", "_internal/a $1.txt", "_internal/only/folders/é.dll"]


@pytest.fixture(autouse=True)
def no_credentials(monkeypatch):
    for name in [name for name in os.environ if name.startswith(("WINDOWS_CERTIFICATE", "MACOS_"))]:
        monkeypatch.delenv(name)


@pytest.fixture
def folder(tmp_path):
    for name in FILES:
        (path := tmp_path / "built é" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(bytes(1000))
    return tmp_path / "built é"


@pytest.fixture
def tool(tmp_path, monkeypatch):
    """Puts a stand-in for a signing tool on the PATH. It records its calls."""
    if sys.platform == "win32":
        pytest.skip("the stand-in is a shell script")
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def make(name, answer="", status=0):
        (tmp_path / name).write_text(f"#!/bin/sh\necho \"$@\" >> '{tmp_path}/calls'\necho '{answer}'\nexit {status}\n")
        (tmp_path / name).chmod(0o755)
        return lambda: (tmp_path / "calls").read_text().splitlines()

    return make


@needs_nsis
def test_the_installer_compiles_without_warnings(folder, tmp_path):
    windows.make_installer(folder, tmp_path / "a-setup.exe", tmp_path)
    setup = (tmp_path / "a-setup.exe").read_bytes()
    assert setup.startswith(b"MZ") and b'level="asInvoker"' in setup and product.VERSION.encode("utf-16-le") in setup


def test_the_uninstaller_names_each_file_and_removes_only_empty_folders(folder):
    script = windows.file_macros(folder)
    installed = {"$INSTDIR\\" + name.replace("/", "\\").replace("$", "$$") for name in FILES}
    assert set(re.findall(r'Delete "(.*)"', script)) == installed == set(re.findall(r'PRESENT "(.*)"', script))
    assert re.findall(r'RMDir "\$INSTDIR(.*)"', script) == [
        r"\_internal\only\folders",
        r"\_internal\only",
        r"\_internal",
    ]
    script += (product.HERE / "setup.nsi").read_text("utf-8")
    assert not re.search(r"RMDir\s+/r|Delete .*\*", script, re.IGNORECASE)


@needs_nsis
def test_with_a_certificate_the_installer_and_its_uninstaller_are_signed(folder, tmp_path, tool, monkeypatch):
    calls = tool("signtool")
    monkeypatch.setenv("WINDOWS_CERTIFICATE_THUMBPRINT", "abc")
    windows.make_installer(folder, tmp_path / "a-setup.exe", tmp_path)
    assert len(calls()) == 2 and all(call.startswith("sign /sha1 abc") for call in calls())
    assert calls()[1].endswith("a-setup.exe")


def test_a_failure_to_sign_does_not_show_the_password(folder, tool, monkeypatch):
    tool("signtool", status=1)
    monkeypatch.setenv("WINDOWS_CERTIFICATE_FILE", "certificate.pfx")
    monkeypatch.setenv("WINDOWS_CERTIFICATE_PASSWORD", "hush")
    with pytest.raises(product.BuildError, match=r"^signtool failed with status 1\.$"):
        windows.sign(folder / "mmsdesk.exe")


def test_the_zip_unpacks_into_one_folder(folder, tmp_path):
    windows.make_zip(folder, tmp_path / "a.zip")
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert set(archive.namelist()) == {f"MMS Desk/{name}" for name in FILES}


def test_an_image_is_stapled_only_if_apple_accepts_it(tmp_path, tool, monkeypatch, capsys):
    macos.notarise(tmp_path / "a.dmg")
    assert "Not notarised" in capsys.readouterr().out
    for name in ("APPLE_ID", "TEAM_ID", "PASSWORD"):
        monkeypatch.setenv(f"MACOS_NOTARY_{name}", "x")
    calls = tool("xcrun", json.dumps({"status": "Invalid", "id": "1"}))
    with pytest.raises(product.BuildError, match="Invalid"):
        macos.notarise(tmp_path / "a.dmg")
    tool("xcrun", json.dumps({"status": "Accepted", "id": "2"}))
    macos.notarise(tmp_path / "a.dmg")
    assert [call.split()[1] for call in calls()] == ["submit", "log", "submit", "staple"]


def test_the_app_takes_spreadsheets_without_displacing_excel():
    description = plistlib.loads(plistlib.dumps(macos.bundle_options()["info_plist"]))
    (documents,) = description["CFBundleDocumentTypes"]
    assert {"xlsx", "csv"} <= set(documents["CFBundleTypeExtensions"]) and documents["LSHandlerRank"] == "Alternate"
    assert plistlib.loads((product.HERE / "entitlements.plist").read_bytes())


def test_the_most_demanding_wheel_sets_the_oldest_macos():
    wheels = ["Tag: py3-none-any", "macosx_10_13_x86_64 macosx_15_0_arm64", "Tag: cp310-abi3-macosx_14_0_universal2"]
    assert macos.oldest_macos(wheels) == "14.0"


def test_a_binary_that_needs_more_than_its_tag_sets_the_oldest_macos(tmp_path):
    def mach_o(*command):
        return struct.pack("<8I", 0xFEEDFACF, 0, 0, 0, 2, 0, 0, 0) + struct.pack(
            f"<{2 + len(command)}I", 1, 8, *command
        )

    intel, silicon = mach_o(0x24, 16, 0x0A0E00, 0), mach_o(0x32, 24, 1, 0x0C0300, 0, 0)
    places = (0, 0, 48, len(intel), 0, 0, 0, 48 + len(intel), len(silicon), 0)
    (tmp_path / "both").write_bytes(universal := struct.pack(">12I", 0xCAFEBABE, 2, *places) + intel + silicon)
    assert list(macos.built_for(universal)) == [(10, 14), (12, 3)]
    assert macos.oldest_macos(["macosx_12_0_arm64"], [tmp_path / "both", __file__]) == "12.3"


def test_a_folder_that_is_too_large_fails_the_build(folder):
    build.check_size(folder, 0.004)
    with pytest.raises(product.BuildError, match="limit"):
        build.check_size(folder, 0.003)


def test_commands_examples_and_the_manual_are_frozen():
    assert {f"mmsdesk.cli.{name}" for name in commands()} <= set(contents.own_modules())
    places = {place.replace("\\", "/").removeprefix("mmsdesk/resources/") for _, place in contents.own_data()}
    assert {"examples", "published", "icons", "manual", "manual/images"} <= places


@pytest.mark.parametrize(
    ("plugin", "wanted"),
    [("platforms/qwindows.dll", True), ("platforms/libqcocoa.dylib", True), ("platformthemes/libqgtk3.so", False)],
)
def test_plugins_are_chosen_on_every_system(plugin, wanted):
    assert contents.is_wanted_plugin(f"PySide6/plugins/{plugin}") == wanted


def test_the_notices_cover_what_was_collected_and_nothing_else():
    text = notices.gather([numpy.__file__, PySide6.__file__, python_calamine.__file__], [])
    for words in ("NumPy Developers", "GNU LESSER GENERAL PUBLIC LICENSE", "GNU GENERAL PUBLIC LICENSE", "calamine"):
        assert words in text
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in text and f"Qt {PySide6.__version__}" in text
    assert "\n  pandas " not in text


def test_the_notices_cover_what_the_libraries_took_from_others():
    text = notices.gather([scipy.__file__], [])
    assert "Qhull, Copyright" in text and "Version 2.1, February 1999" in text


def test_every_dependency_has_a_pin_that_it_allows():
    project = tomllib.loads((product.PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (product.HERE / "constraints.txt").read_text("utf-8")
    pins = re.findall(r"^([\w-]+)==(\S+)", lines, re.MULTILINE)
    extras = project["optional-dependencies"]
    for needed in map(Requirement, [*project["dependencies"], *extras["installer"], *extras["test"]]):
        versions = [version for name, version in pins if name == canonicalize_name(needed.name)]
        assert versions and all(version in needed.specifier for version in versions)
