"""From ADC counts to the helmsman's command: health, calibration, filter, deadband, response curve."""

import micropython
from micropython import const

from .fixed import clamp, least, most, signed, size, times
from .layout import *
from .viper import inline, ptr32

# A bad sample scores 4 and a good one takes 1 off, so 8 in a row break an axis, and so does a loose wire.
_BAD_SAMPLE = const(4)
_BROKEN = const(32)


@inline
def _calibrated(c: ptr32, axis_at: int, counts: int) -> int:
    """Counts as a deflection. 2¹⁶ counts × 2¹⁴ is the largest product."""
    offset = counts - c[axis_at + AXIS_CENTRE]
    travel = c[axis_at + AXIS_PLUS]
    sign = offset ^ travel
    if sign < 0:
        travel = c[axis_at + AXIS_MINUS]
    deflection = least(((offset << 14) // travel) << 1, ONE)
    return signed(deflection, sign)


@inline
def _shaped(c: ptr32, deflection: int) -> int:
    """Takes out the deadband, then blends in the cube."""
    past = most(size(deflection) - c[C_DEADBAND], 0)
    linear = (past << 15) // (ONE - c[C_DEADBAND])
    curved = linear - times(linear - times(times(linear, linear), linear), c[C_EXPO])
    return signed(curved, deflection)


@micropython.viper
def read_stick(s: ptr32, c: ptr32) -> None:
    axis = 0
    moved = 0
    s[S_CENTRED] = 1
    s[S_SUSPECT] = 0
    while axis < 3:
        at = C_AXES + axis * AXIS_WORDS
        counts = s[S_ADC + c[at + AXIS_INPUT]]
        score = s[S_BAD_SAMPLES + axis]
        sample = 0
        if counts < c[at + AXIS_LOWEST] or counts > c[at + AXIS_HIGHEST]:
            score = least(score + _BAD_SAMPLE, _BROKEN)
        else:
            score = most(score - 1, 0)
            sample = _calibrated(c, at, counts)
        s[S_BAD_SAMPLES + axis] = score
        s[S_SUSPECT] |= score
        if score == _BROKEN:
            s[S_AXES_BROKEN] |= 1 << axis
        elif score == 0:
            s[S_AXES_BROKEN] &= 7 - (1 << axis)
        if s[S_AXES_BROKEN] & (1 << axis):
            sample = 0

        # The median of three samples drops a lone spike.
        last = s[S_SAMPLE_1 + axis]
        before = s[S_SAMPLE_2 + axis]
        s[S_SAMPLE_2 + axis] = last
        s[S_SAMPLE_1 + axis] = sample
        median = clamp(sample, least(last, before), most(last, before))

        # The filter holds 8 × ONE, and rounds toward the sample so that it arrives: 2¹⁹ × 2¹¹.
        # Within 1/16 of travel it slows, by up to eight times, or noise would keep the buckets hunting.
        gap = (median << 3) - s[S_FILTERED + axis]
        distance = size(gap)
        haste = clamp((distance >> 5) + (size(median) & ONE), 64, 512)  # but not against the stop
        step = (((distance * c[C_FILTER]) >> 11) * haste >> 9) + int(distance != 0)
        step = least(step, distance)
        filtered = s[S_FILTERED + axis] + signed(step, gap)
        s[S_FILTERED + axis] = filtered
        deflection = signed(size(filtered) >> 3, filtered)
        s[S_STICK + axis] = deflection
        command = _shaped(c, deflection)
        s[S_HELM + axis] = command

        if size(median) > c[C_DEADBAND]:
            moved = 1
        if moved or size(deflection) > c[C_DEADBAND]:
            s[S_CENTRED] = 0
        axis += 1
    s[S_MOVED_TICKS] = least(s[S_MOVED_TICKS] + 1, NEVER) if moved else 0
