"""Writing files: text that a spreadsheet keeps as text, and folders that change all at once or not at all."""

import io
import tempfile
import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

import pandas as pd

from solver_core.errors import InputError, listing, shortage

_FORMULA = r"(?s)'*[=+\-@\t\r].*"
_NUMBER = r"[+-]?[0-9]*\.?[0-9]+"


def guarded(texts: pd.Series) -> pd.Series:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return texts.mask(texts.str.fullmatch(_FORMULA) & ~texts.str.fullmatch(_NUMBER), "'" + texts)


def unguarded(texts: pd.Series) -> pd.Series:
    """Undo `guarded`."""
    quoted = texts.str.startswith("'")
    if not quoted.any():
        return texts
    return texts.mask(quoted & texts.str.fullmatch(_FORMULA), texts.str[1:])


def csv_bytes(table: pd.DataFrame) -> bytes:
    """A table as UTF-8 CSV at full precision, with no cell that can become a formula.

    Args:
        table: Any table. Its index is left out.

    Returns:
        The file's bytes.
    """
    table = table.copy()
    for name in table:
        if not pd.api.types.is_numeric_dtype(table[name]):
            table[name] = guarded(table[name].astype("str").fillna(""))
    table.columns = guarded(pd.Series(table.columns, dtype="str"))
    text: str = table.to_csv(index=False, lineterminator="\n")
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to see UTF-8


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    """A zip that depends on the files alone, not on the clock."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16  # the Unix permissions of an ordinary file
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def check_free(target: str | PathLike[str], names: Collection[str], force: bool) -> None:
    """Check, before long work, that writing some files would replace nothing.

    Args:
        target: A folder, or a file whose name ends in .zip.
        names: The files that are to go into it.
        force: Whether files that are there may be replaced.

    Raises:
        InputError: If something is in the way.
    """
    path = Path(target)
    if _is_zip(path) and path.is_dir():
        raise InputError(f"{path} exists and is not a zip file. Choose another.")
    if not _is_zip(path) and path.exists() and not path.is_dir():
        raise InputError(f"{path} exists and is not a folder. Choose another.")
    taken = [path.name] if path.is_file() else [name for name in names if (path / name).exists()]
    if taken and not force:
        raise InputError(f"Writing to {path} would replace {listing(taken)}. Choose another place, or use --force.")


def check_file_free(target: str | PathLike[str], force: bool) -> None:
    """Check, before long work, that writing one file would replace nothing.

    Args:
        target: The file.
        force: Whether a file that is there may be replaced.

    Raises:
        InputError: If a file or a folder is in the way.
    """
    if Path(target).is_dir():
        raise InputError(f"{target} is a folder. Name a file.")
    if Path(target).exists() and not force:
        raise InputError(f"Writing would replace {target}. Choose another place, or use --force.")


def write_file(target: str | PathLike[str], contents: bytes, *, force: bool = False) -> None:
    """Write one file, whole or not at all.

    Args:
        target: The file. Its folder is made if need be.
        contents: Its bytes.
        force: Whether a file that is there may be replaced.

    Raises:
        InputError: If something is in the way, or the place cannot be written to.
    """
    check_file_free(target, force)
    path = Path(target).resolve()
    _write(target, path.parent, {path.name: contents}, {path.name})


def write_files(
    target: str | PathLike[str], files: Mapping[str, bytes], *, force: bool = False, outdated: Collection[str] = ()
) -> None:
    """Write files into a folder, or into a zip if `target` ends in .zip, and remove any `outdated` ones.

    Everything is staged beside the target first, so a failure or Ctrl+C leaves it as it was.
    """
    path = Path(target).resolve()
    names = {*files, *outdated}
    check_free(target, sorted(names), force)
    if _is_zip(path):
        write_file(target, zip_bytes(files), force=force)
    else:
        _write(target, path, files, names)


def _write(target: str | PathLike[str], path: Path, files: Mapping[str, bytes], names: Collection[str]) -> None:
    """Put `files` in the folder `path`, in place of any that have one of `names`. Messages call it `target`.

    The new files are written in a temporary folder on the same disk. Only renames then touch `path`, and the old files
    are moved aside rather than deleted, so that every step can be undone.
    """
    try:
        with (
            _folder(path.parent),
            tempfile.TemporaryDirectory(prefix=".writing-", dir=path if path.exists() else path.parent) as stage,
        ):
            new = Path(stage, "new")
            old = Path(stage, "old")
            new.mkdir()
            old.mkdir()
            for name, data in files.items():
                (new / name).write_bytes(data)
            if not path.exists():
                new.rename(path)
                return
            moves_out = [(path / name, old / name) for name in names if (path / name).is_file()]
            moves_in = [(new / name, path / name) for name in files]
            _move_all(moves_out + moves_in)
    except OSError as error:
        cause = shortage(error) or f"{error.strerror}. Choose another place."
        raise InputError(f"Cannot write to {target}: {cause}") from error


@contextmanager
def _folder(path: Path) -> Iterator[None]:
    """Make a folder and any above it, and remove those again if the work fails or is interrupted."""
    missing = [folder for folder in (path, *path.parents) if not folder.exists()]
    try:
        path.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for folder in missing:
            with suppress(OSError):
                folder.rmdir()
        raise


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Move each file to its destination. If that fails or is interrupted, move them all back."""
    begun = []
    try:
        for origin, destination in moves:
            begun.append((origin, destination))  # first, as Ctrl+C may come straight after the move
            origin.replace(destination)
    except BaseException:
        for origin, destination in reversed(begun):
            if not origin.exists():
                destination.replace(origin)
        raise


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"
