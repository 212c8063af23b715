"""Writes a file so that a failure or an interruption leaves the old one whole."""

import io
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from jetstick.errors import InputError
from jetstick.files.text import Form, read_with_form

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def check_new(path: Path) -> None:
    """Raises InputError if `path` is taken, or if its folder does not exist."""
    if os.path.lexists(path):
        raise InputError(f"{path}: already exists, and is left as it is; give another name")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}")


def open_new(path: Path) -> BinaryIO:
    """Raises InputError if the file exists, or cannot be made."""
    return _open(path, "xb", path)


def create(path: Path, text: str) -> None:
    """Writes a new UTF-8 file, and never replaces one."""
    try:
        data = text.encode("utf-8")
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} would hold bytes that are not text; not written") from None
    file = open_new(path)
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink()
        raise


def write_back(path: Path, text: str) -> None:
    """Replaces a small file's text, and keeps its encoding, byte-order mark and line ends."""
    form = read_with_form(path)[1] if path.exists() else Form()
    with _replacing(path) as file:
        file.write(form.encode(text))


@contextmanager
def output_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[TextIO]:
    """A UTF-8 file that takes the name `path` once the block ends without an exception.

    It refuses to replace any of `inputs`. A device or a pipe is written directly.
    """
    if path.is_file() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path}: this command reads that file, and will not write over it")
    direct = path.parent in (Path("/dev"), Path("/dev/fd")) or (path.exists() and not path.is_file())
    with (
        _open(path, "ab", path) if direct else _replacing(path) as file,
        io.TextIOWrapper(file, encoding="utf-8", newline="") as text,
    ):
        yield text


@contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))  # a symbolic link stays a link
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path}: the file is read-only")
    temporary = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with _open(temporary, "xb", path) as file:
            yield file
        with open(temporary, "ab") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
    except BaseException:
        if temporary.exists():
            temporary.unlink()
        raise
    try:
        os.replace(temporary, target)
    except OSError as error:  # on Windows, when a spreadsheet has the old file open
        raise InputError(f"{path}: cannot replace it ({error.strerror}); saved as {temporary}") from None


def _open(path: Path, mode: str, shown: Path) -> BinaryIO:
    try:
        return io.BufferedWriter(io.FileIO(path, mode))
    except OSError as error:
        raise InputError(f"{shown}: cannot write there: {error.strerror}") from None
