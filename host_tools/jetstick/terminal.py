"""Text for a terminal, and answers from it."""

import sys
import textwrap

from jetstick.errors import InputError

WIDTH = 79


def printable(text: str) -> str:
    """Text with nothing in it that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def wrap(text: str, label: str = "") -> str:
    """A paragraph that hangs beside its label. A path or a flag is never broken."""
    return textwrap.fill(
        printable(text),
        WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )


def read_answer(prompt: str, consequence: str = "") -> str | None:
    """One line from the user, or None at the end of input. `consequence` ends the message of a failure."""
    print(f"{prompt}> ", end="", file=sys.stderr, flush=True)
    try:
        line = sys.stdin.readline(1000) if sys.stdin else ""
    except UnicodeDecodeError:
        raise InputError(f"an answer is not in this terminal's encoding{consequence}") from None
    return line.lstrip("\ufeff").strip() if line else None
