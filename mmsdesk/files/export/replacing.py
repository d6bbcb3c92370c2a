"""Writing a file so that a failure leaves the old one whole."""

import os
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from mmsdesk.model.errors import InputError

_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)


class Stamp(NamedTuple):
    """A file's time and size, which change whenever it is written."""

    modified: int
    size: int


def stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_mtime_ns, status.st_size)


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, and move it onto `target` if the writing succeeds."""
    real = target.resolve()
    temporary = real.parent / f".mmsdesk-{secrets.token_hex(4)}.tmp"
    try:
        _check_free(real)
        temporary.touch()
        yield temporary
        _patiently(lambda: _flush(temporary))
        with suppress(OSError):  # There may be no old file, and some shares and sticks have no permissions.
            temporary.chmod(real.stat().st_mode)
        _patiently(lambda: temporary.replace(real))
    except OSError as error:
        raise _refusal(error, target.name, real.parent) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _flush(path: Path) -> None:
    """Force the file onto the disk, so that a power failure cannot leave it half written."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _patiently(action: Callable[[], object]) -> None:
    """Retry the action, since on Windows other programs briefly lock a newly written file."""
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            action()
            return
        time.sleep(seconds)
    action()


def _check_free(target: Path) -> None:
    """Refuse a file that is open or read-only. Only Windows would do so by itself."""
    if not target.is_file():
        return
    if not os.access(target, os.W_OK):
        raise InputError.of("export.read_only", name=target.name)
    for owner_file in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.exists(target.with_name(owner_file)):  # noqa: PTH110  Path.exists raises for a long name.
            raise InputError.of("export.open_elsewhere", name=target.name)


def _refusal(error: OSError, name: str, folder: Path) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError.of("export.no_folder", name=name, folder=str(folder))
    if isinstance(error, PermissionError):
        return InputError.of("export.no_permission", name=name)
    return InputError.of("export.failed", name=name, cause=(error.strerror or str(error)).lower())
