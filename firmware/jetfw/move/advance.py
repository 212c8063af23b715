"""The six move as one: the actuator that needs the most ticks at its rate limit sets the time for all."""

from micropython import const

from ..fixed import least, most, scale, short_way, signed, size
from ..layout import *
from ..viper import inline, ptr32

_LARGE = const(1 << 24)  # a pace from here up cannot be multiplied by 64


@inline
def _per(pace: int, divisor: int) -> int:
    """64 × pace / divisor, for a pace under 2³⁰ and a divisor of at least 64."""
    return (pace << 6) // divisor if pace < _LARGE else pace // (divisor >> 6)


@inline
def _ticks_needed(s: ptr32, at: int) -> int:
    """In 64ths. One that has nowhere to go holds nothing back. One that is reined holds back the rest."""
    pace = s[S_PACE + at]
    if signed(s[S_GAP + at], pace) <= 0:
        s[S_PACE + at] = 0
        return 0
    step = s[S_RATE + at]
    rein = s[S_REIN + at + (6 & (pace >> 31))]
    if rein == NO_FURTHER:
        s[S_PACE + at] = 0
        return 0
    if rein:
        step = least(step, rein)
        s[S_STEP + at] = least(s[S_STEP + at], rein)
    pace = size(pace)
    return (pace << 6) // step if pace < _LARGE else (pace // step) << 6


@inline
def _slowest(s: ptr32) -> int:
    """The ticks that the whole move takes, in 64ths. A nozzle counts by the square of its urgency."""
    slowest = 64
    urgency_at = S_URGENCY
    for at in ACTUATORS:
        ticks = _ticks_needed(s, at)
        if S_URGENCY + at == urgency_at:
            ticks = scale(scale(ticks >> 2, s[urgency_at]) >> 2, s[urgency_at])
            urgency_at += STBD
        slowest = most(slowest, ticks)
    return slowest


@inline
def advance(s: ptr32) -> None:
    """One tick's travel, by the plan that the rules in motion.py have made."""
    ticks = _slowest(s)
    for at in ACTUATORS:
        pace = s[S_PACE + at]
        if pace:
            distance = most(_per(size(pace), ticks), s[S_LEAST_STEP + at] + 1)
            distance = least(distance, least(s[S_STEP + at], size(s[S_GAP + at])))
            s[S_JET + at] += signed(distance, pace)
    for jet in BOTH_JETS:
        s[S_JET + jet + ANGLE] = short_way(s[S_JET + jet + ANGLE], jet)
