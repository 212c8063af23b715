"""Where the nozzles and the buckets really are. Positions are in FINE, as the jets' commands are."""

import micropython

from ..fixed import beat_jet, clamp, least, most, round_the_turn
from ..layout import *
from ..viper import inline, ptr32


def assume_at_rest(s: ptr32, c: ptr32) -> None:
    """Until its first reading, an actuator is taken to be at rest."""
    s[S_FITTED] = c[C_SENSORS]
    for at in SENSED:
        if c[C_SENSORS] >> at & 1:
            s[S_ACTUAL + at], s[S_WHERE + at] = s[S_JET + at], S_ACTUAL + at


@inline
def _middle_of_three(s: ptr32, at: int) -> int:
    """Of the last three readings, so that one wild one does nothing."""
    last = s[S_COUNTS_1 + at]
    before = s[S_COUNTS_2 + at]
    s[S_COUNTS_2 + at] = last
    s[S_COUNTS_1 + at] = s[S_COUNTS + at]
    return clamp(s[S_COUNTS + at], least(last, before), most(last, before))


@inline
def _position(c: ptr32, at: int, counts: int) -> int:
    """A line each side of zero. A sound reading is within 3.5 × FINE, so the product is under 2³¹."""
    counts -= c[C_ZERO_COUNTS + at]
    return (counts * c[C_PER_COUNT + at + (SENSOR_WORDS & (counts >> 31))]) >> 9


@micropython.viper
def measure(s: ptr32, c: ptr32) -> None:
    """S_LEAD is how far an actuator goes in 80 ms. One with no sound reading is taken to stand still."""
    at = beat_jet(s)
    for _part in range(2):
        counts = _middle_of_three(s, at)
        unread = ((counts - c[C_LEAST_COUNTS + at]) | (c[C_MOST_COUNTS + at] - counts)) >> 31
        step = 0
        if not unread:
            step = round_the_turn(c, _position(c, at, counts) - s[S_ACTUAL + at]) >> 1
            s[S_ACTUAL + at] = round_the_turn(c, s[S_ACTUAL + at] + step)
        s[S_UNREAD + at], s[S_TRAVEL + at] = unread, step
        s[S_LEAD + at] += step - (s[S_LEAD + at] >> 3)
        at += 1
