"""Questions and answers at the terminal, for `jetstick calibrate`."""

import sys
import textwrap
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from jetstick.commission.words import printable
from jetstick.errors import InputError

WIDTH = 79


def say(text: str) -> None:
    for paragraph in text.split("\n"):
        print(
            textwrap.fill(printable(paragraph), WIDTH, break_on_hyphens=False, break_long_words=False),
            file=sys.stderr,
        )


class Dialogue:
    """`waiting` wraps each wait for the user, so that a caller can keep a board attended to meanwhile."""

    def __init__(self, waiting: Callable[[], AbstractContextManager[None]] = nullcontext) -> None:
        self._waiting = waiting

    def line(self, prompt: str = "") -> str:
        """The next answer, in small letters. Raises InputError at the end of input."""
        _forget_keys()
        with self._waiting():
            print(f"{prompt}> ", end="", file=sys.stderr, flush=True)
            try:
                line = sys.stdin.readline(1000) if sys.stdin else ""
            except UnicodeDecodeError:
                raise InputError("an answer is not in this terminal's encoding") from None
        if not line:
            print(file=sys.stderr)
            raise InputError("the input ended before the calibration did")
        return line.lstrip("\ufeff").strip().lower()

    def pause(self, request: str) -> None:
        say(f"\n{request} Then press Enter.")
        self.line()

    def choose(self, question: str, *choices: str) -> str:
        """Asks until the answer is one choice, or the start of only one. There is never a default."""
        say(f"\n{question}")
        while True:
            answer = self.line(f"{' or '.join(choices)} ")
            matches = [choice for choice in choices if choice.startswith(answer)]
            if len(matches) == 1:
                return matches[0]

    def confirm(self, question: str) -> bool:
        return self.choose(question, "yes", "no") == "yes"


def _forget_keys() -> None:
    """Drops what was typed ahead, so that a key held down cannot walk an actuator on into its stop."""
    if not (sys.stdin and sys.stdin.isatty()):
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        termios.tcflush(sys.stdin, termios.TCIFLUSH)
