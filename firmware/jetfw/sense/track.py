"""A track: where the boat is, how fast she moves, and what pushes her, from the jets and one instrument.

Between readings it follows the jets' force. A reading that jumps or freezes is not believed.
"""

import micropython
from micropython import const

from ..fixed import least, size
from ..layout import *
from ..tables import root_of
from ..viper import TYPE_CHECKING, inline, ptr32
from .bearings import count_up, gained, short_turn, temper_of, within
from .liveliness import echo_the_jets, learn_how_lively

if TYPE_CHECKING:
    from .upsets import Upsets

_RIDE_BEATS = const(200)  # with no reading believed for this long, the track is lost
_AGREE_BEATS = const(100)  # a fix that has jumped, and stays there for this long, is accepted
_STRAIN_BEATS = const(150)
_LONGEST_INTERVAL = const(125)
_RESTLESS = const(32)
_MOST_RESTLESS = const(64)
_BRISK = const(28)  # sixteenths
_PACE_BY_DELAY = const(6_717_440)  # GAIN × 800 × 2.05; 800 makes a second of H_INTERVAL
_MOST = const(1 << 28)  # of a rate, or a push


@micropython.viper
def _correct(s: ptr32, c: ptr32, track: int, beats: int, of_rate: int) -> None:
    """Takes up part of H_ERROR, with three poles at the pace. An error counts for at most 2¹⁵ milli."""
    span = beats * BEAT_GAIN
    pace = s[H_PACE + track]
    kept = (1 << 24) // (GAIN + ((pace * span) >> 12))  # 2¹⁵ × 2¹⁴·⁴
    pace = (pace * kept) >> 12
    for axis in range(track, 2 * track + 1):
        step = gained((within(s[H_ERROR + axis], 32767) * pace) >> 2, span)  # micro; under 2²⁵
        if of_rate:
            rate = step
            step >>= 1
        else:
            move = gained(step, GAIN + kept + ((kept * kept) >> 12))
            s[H_AT_PART + axis] += move
            s[H_MISS + axis] -= (move + 512) >> 10
            s[H_SEEN + axis] = s[H_READING + axis] - s[H_ANTENNA + axis]
            step = gained(step, pace)
            rate = gained(step, (3 * (GAIN + kept)) >> 1)
        s[H_RATE + axis] += rate
        s[H_PUSH + axis] += gained(step, (pace * c[C_WARINESS + temper_of(s, track)]) >> 12)


@inline
def _note_change(s: ptr32, track: int, change: int) -> None:
    """Noise turns back by uneven steps. Neither a smooth turn nor a flicker between two values does."""
    if change:
        last = s[H_CHANGE + track]
        if (change ^ last) < 0 and last and change + last:
            s[H_RESTLESS + track] = least(s[H_RESTLESS + track] + 9, _MOST_RESTLESS)
        s[H_CHANGE + track] = change
    count_up(s, H_STREAK + track)
    if s[H_REPEATS + track]:
        s[H_STREAK + track], s[H_REPEATS + track], s[H_FROZEN + track], s[H_STRAINED + track] = 0, 0, 0, 0


@inline
def _note_repeat(s: ptr32, track: int, upsets: "Upsets") -> None:
    """An instrument has frozen if its noise stops, or if the jets strain and it does not stir."""
    count_up(s, H_REPEATS + track)
    enough = 3 if s[H_STREAK + track] >= 20 else 10
    if not s[H_FROZEN + track] and (
        s[H_STRAINED + track] >= _STRAIN_BEATS
        or (s[H_RESTLESS + track] >= _RESTLESS and s[H_REPEATS + track] >= enough)
    ):
        upsets.freeze(track)


@inline
def _measure_errors(s: ptr32, track: int, upsets: "Upsets") -> None:
    """Sets H_ERROR, and watches for freezing."""
    change = s[H_READING + track] - s[H_RAW + track]
    changed = change | (s[H_READING + 2 * track] - s[H_RAW + 2 * track])
    for axis in range(track, 2 * track + 1):
        s[H_RAW + axis] = reading = s[H_READING + axis]
        s[H_ERROR + axis] = reading - s[H_ANTENNA + axis] - s[H_SHIFT + axis] - s[H_AT + axis]
        if changed:
            s[H_PUSH_THEN + axis] = s[H_PUSH + axis]
    s[H_ERROR + HEADING] = short_turn(s[H_ERROR + HEADING])
    if s[H_RESTLESS + track]:
        s[H_RESTLESS + track] -= 1
    if changed:
        _note_change(s, track, change)
    else:
        _note_repeat(s, track, upsets)


@inline
def _judge(s: ptr32, c: ptr32, track: int, gap: int, upsets: "Upsets") -> None:
    """A reading must follow on from the last. After a jump, it must come back to the track."""
    swerve = c[C_SWERVE + track]  # how far from the track she might truly get in a beat
    if track == FIX:  # and 0.4 of her speed
        swerve += (size(s[H_RATE + NORTH]) + size(s[H_RATE + EAST])) >> 17
    noise = s[H_NOISE + track]
    gate = c[C_GATE + track] + (noise >> 1) + swerve * gap
    follows_on, far, roughness = 1, 0, 0
    for axis in range(track, 2 * track + 1):
        error = s[H_ERROR + axis]
        step = within(error - s[H_MISS + axis], gate)
        if step != error - s[H_MISS + axis]:
            follows_on = 0
        far += size(error)
        roughness += size(step - s[H_MISS_STEP + axis])  # about twice the noise
        s[H_MISS_STEP + axis], s[H_MISS + axis] = step, error
    s[H_NOISE + track] = least(noise + ((((roughness << 3) >> track) - noise + 8) >> 4), MOST_NOISE)
    astray = s[H_ASTRAY + track]
    reach = gate >> 1 if follows_on else gate + swerve * (s[H_AGE + track] - gap)
    if int(far <= reach) if astray else follows_on:
        learn_how_lively(s, c, track)
        _correct(s, c, track, s[H_AGE + track], 0)
        s[H_AGE + track], s[H_ASTRAY + track] = 0, 0
    else:
        s[H_ASTRAY + track] = astray + gap if astray and follows_on else 1
        if track == FIX and s[H_ASTRAY + FIX] > _AGREE_BEATS:
            upsets.accept_jump()


@inline
def _hear(s: ptr32, c: ptr32, track: int, upsets: "Upsets") -> None:
    gap = least(s[H_GAP + track], _LONGEST_INTERVAL)
    s[H_NEW + track], s[H_GAP + track] = 0, 0
    s[H_INTERVAL + track] = (3 * s[H_INTERVAL + track] + (gap << 4) + 2) >> 2
    _measure_errors(s, track, upsets)
    if s[H_FROZEN + track]:
        return
    if s[H_STAGE + track] == FOLLOWING:
        _judge(s, c, track, gap, upsets)
    else:
        upsets.begin(track, gap)


@inline
def _hear_rate(s: ptr32, c: ptr32, track: int) -> None:
    """A measured rate helps, but can only nudge the track."""
    if s[H_SOUND + track]:
        for axis in range(track, 2 * track + 1):
            error = s[H_RATE_READING + axis] - s[H_ANTENNA_RATE + axis] - (s[H_RATE + axis] >> 10)
            s[H_ERROR + axis] = within(error, c[C_RATE_DOUBT + track])
        _correct(s, c, track, least(s[H_RATE_GAP + track], 50), 1)
    s[H_NEW + TURN + track], s[H_RATE_GAP + track] = 0, 0


@inline
def _carry_on(s: ptr32, c: ptr32, track: int) -> None:
    """One beat. While the reading stands still, H_PUSH takes up whatever the jets add: that is the strain."""
    strain = 0
    for axis in range(track, 2 * track + 1):
        s[H_PUSH + axis] = push = within(s[H_PUSH + axis], _MOST)
        rate = within(s[H_RATE + axis] + (s[H_DRIVE + axis] + push + 25) // 50, _MOST)
        part = s[H_AT_PART + axis] + rate // 50 + 512
        s[H_RATE + axis], s[H_AT_PART + axis] = rate, (part & 1023) - 512
        s[H_AT + axis] += part >> 10
        echo_the_jets(s, track, axis)
        strain += size(push - s[H_PUSH_THEN + axis])
    if s[H_REPEATS + track] and strain > c[C_STRAIN + track]:
        count_up(s, H_STRAINED + track)


@inline
def _set_pace(s: ptr32, c: ptr32, track: int) -> None:
    """As quick as the noise allows without wearing the actuators, and as the delays allow without hunting."""
    usual = c[C_USUAL_NOISE + track]  # under 2¹²
    pace = c[C_PACE + track]  # from 2⁷ to 2¹⁵
    if track == COMPASS:  # a gust swings a lively boat sooner
        pace += (pace * 3 * (s[H_LIVELY + COMPASS] - GAIN)) >> 16
    if s[H_NOISE + track] > usual:
        quiet = int(root_of(c, ((usual << 18) // s[H_NOISE + track]) << 6))  # GAIN
        pace = (pace * int(root_of(c, quiet << 12))) >> 12
    if s[H_UNDRIVEN] < BRISK_BEATS:
        pace = (pace * _BRISK) >> 4
    s[H_PACE + track] = least(pace, _PACE_BY_DELAY // (c[C_LAG] + s[H_INTERVAL + track]))


@micropython.viper
def follow(s: ptr32, c: ptr32, track: int, upsets: "Upsets") -> None:
    """Once a beat, after H_DRIVE has been set. C_LAG is enough to keep the pace under 2¹⁵."""
    if s[H_AGE + track] > _RIDE_BEATS:
        s[H_STAGE + track] = LOST
    if s[H_NEW + track]:
        _hear(s, c, track, upsets)
    _set_pace(s, c, track)
    s[H_SOUND + track] = 0
    if s[H_STAGE + track] == FOLLOWING:
        if not s[H_ASTRAY + track] | s[H_FROZEN + track]:
            s[H_SOUND + track] = int(s[H_AGE + track] <= (s[H_INTERVAL + track] >> 3) + 15)
        _carry_on(s, c, track)
    if s[H_NEW + TURN + track]:
        _hear_rate(s, c, track)
