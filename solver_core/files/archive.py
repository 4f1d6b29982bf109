"""The files of a folder or a zip, by name. A zip is read in memory and never unpacked to disk."""

import io
import lzma
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path, PurePosixPath

from solver_core import limits
from solver_core.errors import InputError, listing

Source = str | PathLike[str] | bytes
"""A path, or the contents of an uploaded file."""
Readers = dict[PurePosixPath, Callable[[], bytes]]
"""For each file of a folder or zip, by its path within that, a function that reads it."""

DEEPEST_ZIP = 3
MOST_ZIPS = 200
_OTHER_KINDS = {
    "stop_times.txt": "It is a GTFS feed: import it first.",
    "scenario.toml": "It is a saved scenario: open it as one.",
}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


def read_bytes(source: Source) -> bytes:
    """A file's contents. Raises InputError if it is missing, unreadable or too large."""
    if isinstance(source, bytes):
        return source
    path = Path(source)
    try:
        limits.check(f"bytes in {path.name}", path.stat().st_size, limits.UNPACKED_BYTES, "Make it smaller.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


class Archive(Mapping[str, bytes]):
    """Contents by lower-case file name, each read when asked for."""

    def __init__(self, readers: Mapping[str, Callable[[], bytes]]) -> None:
        self._readers = readers

    def __getitem__(self, name: str) -> bytes:
        return self._readers[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._readers

    def __iter__(self) -> Iterator[str]:
        return iter(self._readers)

    def __len__(self) -> int:
        return len(self._readers)


def open_archive(source: Source, marker: str) -> Archive:
    """The files beside the one called `marker`, at the top of a folder or zip or in one folder within it."""
    label = _label(source)
    readers = _readers(source, label)
    homes = _homes(readers, [marker])
    if not homes:
        raise _lacking(label, marker, readers)
    homes = [home for home in homes if len(home.parts) == len(homes[0].parts)]
    if len(homes) > 1:
        raise InputError(f"{label} has {marker} in several folders: {listing(homes)}. Choose one of them.")
    return _archive(readers, homes[0])


def open_folders(source: Source, marker: str) -> dict[str, Archive]:
    """By its own name, each folder in a folder or zip that has a file called `marker`."""
    readers = _readers(source, _label(source))
    return {home.name: _archive(readers, home) for home in _homes(readers, [marker])}


def find_archives(source: Source, name: str, markers: Sequence[str]) -> list[tuple[str, Archive]]:
    """Every folder in a folder or zip, or in the zips within it, that has one of the files `markers`, with its name.

    The top level is called `name`. Raises InputError if there is none.
    """
    label = _label(source)
    top = _readers(source, label)
    found = []
    waiting = deque([(name, top, 0)])  # a breadth-first search, through zips within zips
    zips_seen = 1
    unpacked = 0
    while waiting:
        outer_name, readers, depth = waiting.popleft()
        for home in _homes(readers, markers):
            found.append((home.name or outer_name, _archive(readers, home)))

        inner_zips = [path for path in readers if path.suffix.lower() == ".zip" and "__MACOSX" not in path.parts]
        for path in sorted(inner_zips):
            limits.check(f"zips within zips in {label}", depth + 1, DEEPEST_ZIP, "Unpack it first.")
            limits.check(f"zips in {label}", zips_seen, MOST_ZIPS, "Choose the feeds that you need.")
            inner = open_zip(readers[path](), f"{label}: {path}")
            zips_seen += 1
            unpacked += sum(member.file_size for member in inner.infolist())
            limits.check(f"bytes in {label} once unpacked", unpacked, limits.UNPACKED_BYTES, "Take fewer feeds.")
            waiting.append((path.stem, zip_readers(inner, f"{label}: {path}"), depth + 1))
    if not found:
        raise _lacking(label, markers[0], top)
    return found


def _label(source: Source) -> str:
    return "The upload" if isinstance(source, bytes) else str(source)


def _readers(source: Source, label: str) -> Readers:
    """The files of a zip, or those of a folder and of two levels of folders within it."""
    if isinstance(source, bytes) or not Path(source).is_dir():
        return zip_readers(open_zip(read_bytes(source), label), label)
    folder = Path(source)
    paths = [path for depth in ("*", "*/*", "*/*/*") for path in folder.glob(depth) if not path.is_dir()]
    return {PurePosixPath(path.relative_to(folder).as_posix()): partial(read_bytes, path) for path in paths}


def _homes(readers: Readers, markers: Sequence[str]) -> list[PurePosixPath]:
    """The folders that have one of the files `markers`, the topmost first."""
    homes = {path.parent for path in readers if path.name.lower() in markers and "__MACOSX" not in path.parts}
    return sorted(homes, key=lambda home: (len(home.parts), home))


def _archive(readers: Readers, home: PurePosixPath) -> Archive:
    return Archive({path.name.lower(): read for path, read in readers.items() if path.parent == home})


def _lacking(label: str, marker: str, readers: Readers) -> InputError:
    """The error for a folder or zip without the file `marker`, which says what it is instead if that can be told."""
    names = {path.name.lower() for path in readers}
    remedies = (words for name, words in _OTHER_KINDS.items() if name in names)
    return InputError(f"{label} has no {marker}. {next(remedies, 'Choose the folder or zip that holds it.')}")


def open_zip(data: bytes, label: str) -> zipfile.ZipFile:
    """A zip whose members stay within the size limit: reading stops at the size that each declares."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _ZIP_FAULTS as error:
        raise InputError(f"{label} is not a folder or a readable zip file. Check it, or zip it again.") from error
    size = sum(member.file_size for member in archive.infolist())
    limits.check(f"bytes in {label} once unpacked", size, limits.UNPACKED_BYTES, "Leave out files it does not need.")
    return archive


def zip_readers(archive: zipfile.ZipFile, label: str) -> Readers:
    """The files of an open zip. One that is damaged raises InputError when it is read."""

    def read(member: zipfile.ZipInfo) -> bytes:
        try:
            with archive.open(member) as stream:
                return stream.read(member.file_size + 1)
        except _ZIP_FAULTS as error:
            raise InputError(f"{label}: {member.filename} is damaged or locked. Zip it again.") from error

    members = (member for member in archive.infolist() if not member.is_dir())
    return {PurePosixPath(member.filename.replace("\\", "/")): partial(read, member) for member in members}
