"""Writing a file so that a failure leaves the old one whole."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from mmsdesk.model.errors import InputError

_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
_SURELY_ABANDONED = 24 * 3600  # Seconds.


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
        _remove_abandoned(real.parent)
        with _claimed(temporary):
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


def keep_backup(path: Path, backup: Path) -> None:
    with replacing(backup) as temporary:
        shutil.copyfile(path, temporary)


@contextmanager
def _claimed(temporary: Path) -> Iterator[None]:
    """Make the file, and mark it as in use in a way that ends with this process."""
    with temporary.open("ab") as file:
        with suppress(OSError):  # Some shares have no locks.
            _lock(file)
        yield


def _remove_abandoned(folder: Path) -> None:
    """Remove the temporary files of writes that were killed."""
    for path in folder.glob(".mmsdesk-????????.tmp"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime < _SURELY_ABANDONED:
                with path.open("rb+") as file:
                    _lock(file)
            path.unlink()


def _lock(file: BinaryIO) -> None:
    """Raise if the file is in use. Windows needs no lock, since it does not remove a file that is open."""
    if sys.platform != "win32":
        import fcntl  # Windows has no such module.

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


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
    if target.is_dir():  # Windows would refuse it as it does a file that another program has open.
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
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
