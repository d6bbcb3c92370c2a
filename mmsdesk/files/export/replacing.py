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
    """Differs once a file has been written again."""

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
    """A temporary path to write to, which takes the place of `target` once that has succeeded."""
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
        raise InputError(f"{target.name} could not be saved: {_cause(error, real)}.") from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def _flush(path: Path) -> None:
    """On the disk before it counts, in case the power fails."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _patiently(action: Callable[[], object]) -> None:
    """On Windows, virus scanners and sync clients lock a file for a moment after it is written."""
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            action()
            return
        time.sleep(seconds)
    action()


def _check_free(target: Path) -> None:
    """Outside Windows, nothing else stops a file from being replaced while it is open or read-only."""
    if not target.is_file():
        return
    if not os.access(target, os.W_OK):
        raise InputError(f"{target.name} could not be saved: it is read-only.")
    for owner_file in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.exists(target.with_name(owner_file)):  # noqa: PTH110  Path.exists raises for a long name.
            raise InputError(f"{target.name} could not be saved: it is open in Excel or another program.")


def _cause(error: OSError, target: Path) -> str:
    if isinstance(error, FileNotFoundError):
        return f"the folder {target.parent} does not exist"
    if isinstance(error, PermissionError):
        return "it is open in another program, or its folder is read-only"
    return (error.strerror or str(error)).lower()
