"""The .app's description, its disk image, signing and notarising."""

import json
import os
import re
import shutil
import struct
import time
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from product import HERE, NAME, NOTICES, PUBLISHER, WORK, BuildError, numeric_version, package_path, run

IDENTIFIER = "mmsdesk.MMSDesk"
SUFFIXES = ["xlsx", "xlsm", "xls", "xlsb", "ods", "csv", "tsv", "txt", "px"]
_NOTARY = {
    "--apple-id": "MACOS_NOTARY_APPLE_ID",
    "--team-id": "MACOS_NOTARY_TEAM_ID",
    "--password": "MACOS_NOTARY_PASSWORD",
}
_UNIVERSAL, _MACH_O = b"\xca\xfe\xba\xbe", b"\xcf\xfa\xed\xfe"
_VERSION_OFFSETS = {0x24: 8, 0x32: 12}  # In LC_VERSION_MIN_MACOSX and LC_BUILD_VERSION.


def signing_identity() -> str | None:
    return os.environ.get("MACOS_SIGNING_IDENTITY") or None


def executable_options() -> dict[str, Any]:
    """Given an identity, PyInstaller signs every binary and the .app, with the hardened runtime."""
    if identity := signing_identity():
        return {"codesign_identity": identity, "entitlements_file": str(HERE / "entitlements.plist")}
    return {}


def oldest_macos(wheel_descriptions: Iterable[str], binaries: Iterable[str] = ()) -> str:
    """The oldest version that the tags in the WHEEL files and the binaries all allow.

    A tag can promise too much: SciPy's says 12.0 for binaries that need 12.3.
    """
    each_wheel = (re.findall(r"macosx_(\d+)_(\d+)", text) for text in wheel_descriptions)
    needs = [min((int(major), int(minor)) for major, minor in tags) for tags in each_wheel if tags]
    needs += [version for path in binaries for version in built_for(Path(path).read_bytes())]
    return "{}.{}".format(*max([(11, 0), *needs]))


def built_for(binary: bytes) -> Iterator[tuple[int, int]]:
    """The oldest macOS that a Mach-O file states, for each processor in it."""
    if binary.startswith(_UNIVERSAL):
        for index in range(struct.unpack_from(">I", binary, 4)[0]):
            start, size = struct.unpack_from(">2I", binary, 16 + 20 * index)
            yield from built_for(binary[start : start + size])
    elif binary.startswith(_MACH_O):
        at = 32  # The load commands follow the header.
        for _ in range(struct.unpack_from("<I", binary, 16)[0]):
            command, size = struct.unpack_from("<2I", binary, at)
            if command in _VERSION_OFFSETS:
                _patch, minor, major = struct.unpack_from("<BBH", binary, at + _VERSION_OFFSETS[command])
                yield major, minor
            at += size


def bundle_options(binaries: Iterable[str] = ()) -> dict[str, Any]:
    version = ".".join(map(str, numeric_version()))
    documents = {
        "CFBundleTypeName": "Spreadsheet or table",
        "CFBundleTypeExtensions": SUFFIXES,
        "CFBundleTypeRole": "Viewer",
        "LSHandlerRank": "Alternate",  # Offered under Open With, but never in place of Excel.
    }
    wheels = (each.read_text("WHEEL") or "" for each in metadata.distributions())
    description = {
        "CFBundleDocumentTypes": [documents],
        "CFBundleExecutable": NAME,
        "CFBundleVersion": version,
        "LSApplicationCategoryType": "public.app-category.education",
        "LSBackgroundOnly": False,
        "LSMinimumSystemVersion": oldest_macos(wheels, binaries),
        "NSHighResolutionCapable": True,
        "NSHumanReadableCopyright": f"© {PUBLISHER}. MIT licence.",
        "NSPrincipalClass": "NSApplication",
        "NSRequiresAquaSystemAppearance": False,
    }
    icon = str(HERE / "mmsdesk.icns")
    return {"icon": icon, "bundle_identifier": IDENTIFIER, "version": version, "info_plist": description}


def package(app: Path, licences: Path) -> Path:
    run("codesign", "--verify", "--deep", "--strict", app)
    staging, image = WORK / "image", package_path(".dmg")
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(parents=True)
    run("ditto", app, staging / app.name)  # It keeps links and signatures.
    (staging / "Applications").symlink_to("/Applications")
    for name in ("LICENSE.txt", NOTICES):
        shutil.copyfile(licences / name, staging / name)
    _make_image(staging, image)
    if identity := signing_identity():
        run("codesign", "--force", "--timestamp", "--sign", identity, image)
        notarise(image)
    else:
        print("Not signed or notarised: MACOS_SIGNING_IDENTITY is not set.")
    return image


def _make_image(folder: Path, image: Path) -> None:
    """hdiutil fails with "Resource busy" while the system is still scanning the new files."""
    for attempts_left in reversed(range(5)):
        try:
            run(
                "hdiutil",
                "create",
                "-ov",
                "-volname",
                NAME,
                "-fs",
                "HFS+",
                "-format",
                "UDZO",
                "-srcfolder",
                folder,
                image,
            )
            return
        except BuildError:
            if not attempts_left:
                raise
            time.sleep(10)


def notarise(image: Path) -> None:
    if missing := [name for name in _NOTARY.values() if not os.environ.get(name)]:
        print(f"Not notarised: {', '.join(missing)} not set.")
        return
    account = [word for option, name in _NOTARY.items() for word in (option, os.environ[name])]
    submit = ["xcrun", "notarytool", "submit", str(image), "--wait", "--output-format", "json"]
    verdict = json.loads(run(*submit, *account, capture=True))
    if verdict["status"] != "Accepted":  # notarytool exits with 0 all the same.
        run("xcrun", "notarytool", "log", verdict["id"], *account)
        raise BuildError(f"Apple did not notarise {image.name}: {verdict['status']}.")
    run("xcrun", "stapler", "staple", image)
