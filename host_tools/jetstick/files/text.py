"""Reads a user's text file."""

from pathlib import Path

from jetstick.errors import InputError


def read_text(path: Path) -> str:
    """The whole of a small text file, with plain line ends."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from error
