"""How hard a hold pushes. Each law ends in H_EFFORT, a share of full scale within the boat file's limit."""

import micropython
from micropython import const

from ..fixed import least, most, size
from ..layout import *
from ..sense.bearings import gained, ratio, short_turn, temper_of, to_chart, within
from ..tables import root_of
from ..viper import inline, ptr32

_PLAY = const(686)  # 0.67 × 1024, of the noise × the pace²
_SMOOTHING = const(639)  # GAIN: 7.8 times the pace, for a beat
_MOST_PLAY = const(ONE // 10)
_DIED_AWAY = const(50)  # micro a second, for each unit of the pace: 0.2° a second at a pace of 1
_LEAST_DRAG_MM = const(100)


@inline
def _wait_for_the_turn_to_die(s: ptr32, heading: int, rate: int) -> None:
    side = (rate >> 31) | 1
    if s[H_TURN_WAIT]:
        s[H_TURN_WAIT] -= 1
    elif side * rate <= _DIED_AWAY * s[H_PACE + COMPASS] or not side + s[H_TURN_SIDE]:
        s[H_SETTLED] = 1
    s[H_TURN_SIDE], s[H_TARGET + HEADING] = side, short_turn(heading)


@micropython.viper
def _pull(s: ptr32, c: ptr32, track: int, axis: int) -> int:
    """A quarter of the acceleration that closes the error at a limited rate, and stands against the weather.

    The track runs behind the boat by the lag, part of which is made up here. C_LEAD is at most 1 s.
    """
    rate = s[H_RATE + axis]
    place = s[H_AT + axis] + (((rate >> 12) * c[C_LEAD] + 512) >> 10)
    rate += gained(s[H_DRIVE + axis] + s[H_PUSH + axis], c[C_LEAD])
    if track == COMPASS and not s[H_SETTLED]:
        _wait_for_the_turn_to_die(s, place, rate)
    error = s[H_TARGET + axis] - place
    error = within(error if track else short_turn(error), 65535)
    if track == COMPASS:
        s[H_OFF_COURSE] = size(error)
    pace = s[H_PACE + track]
    temper = temper_of(s, track)
    wanted = within(gained((error * pace) >> 2, c[C_EAGERNESS + temper]), c[C_APPROACH + track])  # 2¹⁶ × 2¹⁵
    return (
        gained(within(wanted - rate, 1 << 25), (pace * c[C_DAMPING + temper]) >> 12) - s[H_PUSH + axis]
    ) >> 2


@micropython.viper
def _push(s: ptr32, c: ptr32, axis: int, pull: int, at_rest: int) -> None:
    """Smooths the share. While the stick is left alone it has some play, so that noise moves no bucket.

    While the stick has the axis, the hold only keeps up what it took to stand against the weather.
    """
    effort = smooth = s[H_TRIM + axis]
    if not s[S_HELM + axis]:
        track = int(axis != YAW)
        pace = s[H_PACE + track]
        full = s[H_FULL + axis]
        share = int(ratio(pull, full >> 2))
        smooth = s[H_SMOOTH + axis]
        smooth += ((share - smooth) * ((pace * _SMOOTHING) >> 12) + 2048) >> 12  # under GAIN
        effort = smooth
        if s[H_UNDRIVEN] >= BRISK_BEATS:
            noise = most(s[H_NOISE + track], c[C_USUAL_NOISE + track])
            play = least(int(ratio(gained((noise * _PLAY) >> 4, (pace * pace) >> 12), full)), _MOST_PLAY)
            effort -= within(smooth - s[H_EFFORT + axis], play)
        effort = within(effort, c[C_HOLD_LIMIT])
        if at_rest:
            s[H_TRIM + axis] += (effort - s[H_TRIM + axis] + 64) >> 7
    s[H_SMOOTH + axis], s[H_EFFORT + axis] = smooth, effort


@inline
def _keep_heading(s: ptr32, c: ptr32) -> None:
    pull = gained(int(_pull(s, c, COMPASS, HEADING)), (1 << 27) // s[H_AUTHORITY])
    _push(s, c, YAW, pull, s[H_SETTLED])


@inline
def _drag(s: ptr32, c: ptr32, axis: int, error: int) -> int:
    if not s[S_HELM + axis]:
        error -= within(error, c[C_WATCH] >> 1)
    return error if size(error) > _LEAST_DRAG_MM else 0


@inline
def _follow_the_stick(s: ptr32, c: ptr32) -> None:
    """The stick drags the target along with her, and then on a leash while she stops."""
    to_chart(s, H_WORK, s[H_TARGET + EAST] - s[H_AT + EAST], s[H_TARGET + NORTH] - s[H_AT + NORTH])
    to_chart(s, H_WORK, _drag(s, c, SURGE, s[H_WORK + 1]), _drag(s, c, SWAY, s[H_WORK]))
    s[H_TARGET + NORTH] -= s[H_WORK]
    s[H_TARGET + EAST] -= s[H_WORK + 1]


@inline
def _place_the_station(s: ptr32, c: ptr32) -> None:
    """Also measures how far she is from it, in steps of 16 mm, up to 370 m each way."""
    if s[H_STOPPING]:
        s[H_STOPPING] -= 1
        _follow_the_stick(s, c)
    square = 0
    for axis in range(NORTH, EAST + 1):
        apart = within((s[H_TARGET + axis] - s[H_AT + axis] + 8) >> 4, 23170)
        square += apart * apart
    s[H_OFF_STATION] = int(root_of(c, square)) << 4


@inline
def _keep_station(s: ptr32, c: ptr32) -> None:
    to_chart(s, H_WORK, _pull(s, c, FIX, EAST), _pull(s, c, FIX, NORTH))
    at_rest = int(s[H_UNDRIVEN] >= BRISK_BEATS)
    for axis in range(SURGE, YAW):
        _push(s, c, axis, s[H_WORK + 1 - axis], at_rest)


@micropython.viper
def work_the_laws(s: ptr32, c: ptr32) -> None:
    """Each has its own tick of a beat."""
    part = s[S_TICK] & (BEAT_TICKS - 1)
    if part == 1:
        _keep_heading(s, c)
    elif s[S_HOLD] == STATION_KEEPING:
        if part == 2:
            _place_the_station(s, c)
        elif part == 3:
            _keep_station(s, c)
