"""Learns how lively she is: what the jets really do to her, against what her figures say.

Whatever they do beyond that shows in a track's errors, as an echo of their force. So H_LIVELY is a
least-squares fit of the errors to that echo, which forgets slowly.
"""

from micropython import const

from ..fixed import clamp, most, times
from ..layout import *
from ..viper import inline, ptr32
from .bearings import gained, ratio, within

_FADING = const(28)  # GAIN, at each reading
_PRIOR = const(ONE // 2)  # the weight of her figures, in readings of a full echo
_CAUTION = const(3)  # GAIN, for each unit of H_INTERVAL: she starts 60% livelier at 1 Hz
_LEAST_LIVELY = const(9 * GAIN // 20)
_MOST_LIVELY = const(3 * GAIN)


@inline
def echo_the_jets(s: ptr32, track: int, axis: int) -> None:
    """Once a beat. Three lags in a row stand for the track's three poles."""
    pace = (s[H_PACE + track] * BEAT_GAIN) >> 12
    before = s[H_DRIVE + axis]
    for lag in range(H_ECHO + axis, H_ECHO + 9, 3):
        before = s[lag] + gained(before - s[lag], pace)
        s[lag] = before


@inline
def learn_how_lively(s: ptr32, c: ptr32, track: int) -> None:
    """From a reading that is believed. An error or an echo counts for at most three times the noise.

    Only a hold learns: with none on, she may be pushing against her lines. Nor does one start with more
    gain than her figures and the instrument's rate call for.
    """
    lively = s[H_LIVELY + track]
    if s[S_HOLD] <= track:
        s[H_LIVELY + track] = most(lively - 1, GAIN + _CAUTION * s[H_INTERVAL + track])
        s[H_LEARNT + track] = 0
        return
    pace = s[H_PACE + track]
    full_error = 3 * most(s[H_NOISE + track], c[C_USUAL_NOISE + track])  # 16 × milli
    full_echo = gained(gained(full_error << 4, pace), pace)  # a quarter of it; from 2⁶ to 2²⁸
    learnt = s[H_LEARNT + track]  # under 2²⁴
    agreement = 0
    for axis in range(track, 2 * track + 1):
        echo = int(ratio((s[H_ECHO + 3 + axis] - s[H_ECHO + 6 + axis]) >> 2, full_echo))
        agreement += times(echo, int(ratio(within(s[H_ERROR + axis], 32767) << 4, full_error)))
        learnt += times(echo, echo)
    s[H_LEARNT + track] = learnt - ((learnt * _FADING) >> 12)
    # In ONE: half of the fit's step, or for the fix a quarter.
    step = (agreement << (11 - track)) // ((learnt + _PRIOR) >> 3)
    s[H_LIVELY + track] = clamp(lively + times(lively, step), _LEAST_LIVELY, _MOST_LIVELY)
