"""Stands in for board.py on a computer: a stick at rest, the kill cord in place, and no outputs."""

from .controller import Controller
from .frames import Frames
from .layout import *

CHIP = DESKTOP


class _NoWatchdog:
    def feed(self) -> None:
        """A computer has nothing to reset."""


def recovery_jumper_fitted() -> bool:
    return False


def was_hung() -> bool:
    return False


def start_watchdog(timeout_ms: int) -> _NoWatchdog:
    return _NoWatchdog()


def stop_watchdog() -> None:
    """There is none."""


def doze(frames: Frames, ms: int) -> None:
    frames.wait(ms)


class Pins:
    def __init__(self, controller: Controller) -> None:
        s, c = controller.s, controller.c
        for at in range(C_AXES, C_AXES + 3 * AXIS_WORDS, AXIS_WORDS):
            s[S_ADC + c[at + AXIS_INPUT]] = c[at + AXIS_CENTRE]

    def sense(self) -> None:
        """The inputs never change."""

    def drive(self) -> None:
        """Nothing is connected."""

    release = drive

    def make_safe(self) -> None:
        """After an exception, which here means that the host has closed the port."""
        raise SystemExit
