"""A file, or the files packed in it, as streams of bytes that can be opened again and again."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple
from zipfile import BadZipFile, ZipFile, ZipInfo

from mmsdesk.files import limits
from mmsdesk.files.progress import Progress
from mmsdesk.model.errors import InputError

HEAD_SIZE = 200_000
_CHUNK_SIZE = 1 << 20
_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# Workbooks and other documents are zip archives too.
_DOCUMENT_PART = re.compile(r"(xl|word|ppt)[/\\]|META-INF/manifest\.xml$", re.IGNORECASE)
_SYSTEM_FILE = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$)")


class Stream(NamedTuple):
    """Open bytes, with a function that tells what share of them has been read."""

    data: IO[bytes]
    share: Callable[[], float]


@dataclass(frozen=True, eq=False)
class Payload:
    """The bytes of a file on disk, or of one in an archive."""

    name: str  # Its path within an archive. The file on disk has none.
    opener: Callable[[], AbstractContextManager[Stream]]
    size: int | None  # Known only on disk, since an archive may state it wrongly.

    @contextmanager
    def open(self) -> Iterator[Stream]:
        try:
            with self.opener() as stream:
                yield stream
        except (EOFError, BadZipFile, zlib.error, lzma.LZMAError) as error:
            raise InputError.of("formats.damaged") from error
        except NotImplementedError as error:
            raise InputError.of("containers.other_method") from error
        except OSError as error:
            if not error.strerror:  # This is how gzip and bzip2 report bad data.
                raise InputError.of("formats.damaged") from error
            raise InputError.of("formats.cannot_open", cause=error.strerror.lower()) from None

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        """Say which member of an archive an error is about."""
        try:
            yield
        except InputError as error:
            if not self.name:
                raise
            raise InputError.of("common.at", place=self.name, message=error.message) from error

    @cached_property
    def head(self) -> bytes:
        """The first bytes, which tell the format."""
        with self.open() as stream:
            return stream.data.read(HEAD_SIZE)

    def read(self, progress: Progress, used: int = 0) -> bytes:
        """Return all the bytes. The `used` bytes of its neighbours count towards the limit."""
        if self.size is not None:
            limits.check_bytes(self.size)
            with self.open() as stream:
                return stream.data.read()
        whole = io.BytesIO()
        self._copy(whole, limits.MOST_BYTES, used, progress)
        return whole.getvalue()

    @contextmanager
    def seekable(self, progress: Progress) -> Iterator[IO[bytes]]:
        """Open it for a reader that jumps about. What is packed goes to a temporary file."""
        if self.size is not None:
            with self.open() as stream:
                yield stream.data
            return
        with TemporaryFile() as copy:
            self._copy(copy, limits.MOST_UNPACKED_BYTES, 0, progress)
            copy.seek(0)
            yield copy

    def _copy(self, target: IO[bytes], most: int, used: int, progress: Progress) -> None:
        with self.open() as stream:
            while chunk := stream.data.read(_CHUNK_SIZE):
                limits.check_unpacking(used := used + len(chunk), most)
                target.write(chunk)
                progress(stream.share())


def payloads_of(path: Path, progress: Progress) -> list[Payload]:
    """Return the file itself, or the files that are packed in it."""
    if path.is_dir():
        raise InputError.of("formats.folder")
    try:
        size = path.stat().st_size
    except FileNotFoundError:
        raise InputError.of("formats.no_file", folder=str(path.absolute().parent)) from None
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError.of("formats.cannot_open", cause=cause) from None

    @contextmanager
    def opener() -> Iterator[Stream]:
        with path.open("rb") as data:
            yield Stream(data, lambda: min(data.tell() / max(size, 1), 1))

    found = []
    for payload in _unpacked(Payload("", opener, size), 0, progress):
        found.append(payload)
        limits.check_members(len(found))
    if not found:
        raise InputError.of("containers.empty")
    return found


def _unpacked(payload: Payload, depth: int, progress: Progress) -> Iterator[Payload]:
    progress(0)
    with payload.named_in_errors():
        inner = _contents(payload)
    if inner is None:
        yield payload
        return
    limits.check_depth(depth + 1)
    for each in inner:
        yield from _unpacked(each, depth + 1, progress)


def _contents(payload: Payload) -> list[Payload] | None:
    """Return what is packed directly in the payload, or None if it is no archive."""
    for signature, decompress in _COMPRESSIONS.items():
        if re.match(signature, payload.head):
            name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", payload.name)
            return [Payload(name, partial(_decompressed, payload, decompress), None)]
    if not payload.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with _archive(payload) as archive:
        members = archive.infolist()
    if any(_DOCUMENT_PART.match(each.filename) for each in members):
        return None
    members = [each for each in members if not (each.is_dir() or _SYSTEM_FILE.search(each.filename))]
    limits.check_members(len(members))
    if any(each.flag_bits & 1 for each in members):
        raise InputError.of("formats.protected")
    folder = PurePosixPath(payload.name).with_suffix("") if payload.name else PurePosixPath()
    return [Payload(str(folder / each.filename), partial(_member, payload, each), None) for each in members]


@contextmanager
def _decompressed(outer: Payload, decompress: Callable[[IO[bytes]], Any]) -> Iterator[Stream]:
    with outer.open() as packed, decompress(packed.data) as data:
        yield Stream(data, packed.share)


@contextmanager
def _archive(payload: Payload) -> Iterator[ZipFile]:
    with payload.seekable(lambda share: None) as data:
        try:
            archive = ZipFile(data)
        except (BadZipFile, ValueError, OSError, NotImplementedError) as error:
            raise InputError.of("formats.damaged") from error
        with archive:
            yield archive


@contextmanager
def _member(outer: Payload, member: ZipInfo) -> Iterator[Stream]:
    with _archive(outer) as archive, archive.open(member) as data:
        yield Stream(data, lambda: min(data.tell() / max(member.file_size, 1), 1))
