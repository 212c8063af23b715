"""Arithmetic that the holds share. Their units are in layout/hold.py."""

import micropython

from ..fixed import clamp
from ..layout import *
from ..viper import inline, ptr32


@inline
def gained(value: int, gain: int) -> int:
    """value × gain / GAIN, for a gain under 2¹⁹, where the plain product would overflow."""
    return (value >> 12) * gain + (((value & 4095) * gain) >> 12)


@inline
def as_fine(angle: int) -> int:
    """From milli, up to a whole turn: 360,000 × 2983 is under 2³¹."""
    return (angle * 2983 - (angle >> 1) + (angle >> 3)) >> 9


@inline
def count_up(s: ptr32, word: int) -> None:
    s[word] += int(s[word] < LONG_AGO)


@inline
def temper_of(s: ptr32, track: int) -> int:
    return FIX if track else s[H_STEADY]


@inline
def within(value: int, limit: int) -> int:
    return clamp(value, -limit, limit)


@micropython.viper
def ratio(part: int, whole: int) -> int:
    """part / whole in ONE, held within ±ONE. `whole` is positive."""
    part = within(part, whole)
    while whole >> 15:
        part >>= 1
        whole >>= 1
    return (part << 15) // whole


@inline
def short_turn(turn: int) -> int:
    """An angle in milli, brought within a half turn."""
    return (turn + HALF_TURN) % (2 * HALF_TURN) - HALF_TURN


@micropython.viper
def to_chart(s: ptr32, word: int, ahead: int, starboard: int) -> None:
    """Writes a vector's north and east in two words. Both parts, and the vector's length, are under 2³⁰.

    Handed east and north, in that order, it writes the parts to starboard and ahead.
    """
    cos = s[H_COS]
    sin = s[H_SIN]
    for at in range(word, word + 2):
        rest = (ahead & 4095) * cos - (starboard & 4095) * sin + 2048
        s[at] = (ahead >> 12) * cos - (starboard >> 12) * sin + (rest >> 12)
        rest = cos  # east is a quarter turn on
        cos = sin
        sin = -rest
