"""What the tracks do only now and then. It is bytecode, which takes a sixth of the room.

Each function keeps within eleven words of locals and stack, beyond which a call would allocate.
"""

from micropython import const

from ..layout import *
from ..tables import sine_of
from ..viper import ptr32

_SETTLE_BEATS = const(20)


def _believe(s: ptr32, axis: int) -> None:
    s[H_SEEN + axis] = s[H_READING + axis] - s[H_ANTENNA + axis]


def _clear_move(s: ptr32, c: ptr32, track: int) -> int:
    return (c[C_GATE + track] + c[C_SWERVE + track] * s[H_AGE + track] // 2) >> 2


def _first_rate(s: ptr32, c: ptr32, track: int, axis: int) -> int:
    """In milli a second: as measured, if it is; otherwise zero, unless she is clearly moving."""
    if s[H_SILENCE + TURN + track] < LAPSE_BEATS:
        return s[H_RATE_READING + axis]
    if s[H_STAGE + track] == LOST or abs(s[H_ERROR + axis]) <= _clear_move(s, c, track):
        return 0
    return max(-100_000, min(s[H_ERROR + axis], 100_000)) * 50 // s[H_AGE + track]


def _begin_axis(s: ptr32, axis: int, rate: int) -> None:
    _believe(s, axis)
    s[H_AT + axis] = s[H_SEEN + axis]
    s[H_RATE + axis] = rate << 10
    s[H_SHIFT + axis] = s[H_MISS + axis] = s[H_MISS_STEP + axis] = 0
    s[H_PUSH + axis] = s[H_PUSH_THEN + axis] = 0


def _shift(s: ptr32, axis: int) -> None:
    s[H_SHIFT + axis] += s[H_MISS + axis]
    s[H_MISS + axis] = 0
    _believe(s, axis)


class Upsets:
    def __init__(self, s: ptr32, c: ptr32) -> None:
        self.s, self.c = s, c

    def begin(self, track: int, gap: int) -> None:
        """The first reading gives the place, and one a little later gives the rate."""
        s = self.s
        if s[H_STAGE + track] == LOST or s[H_AGE + track] >= _SETTLE_BEATS:
            self._begin_axis(track, track)
            if track == FIX:
                self._begin_axis(FIX, EAST)
            s[H_STAGE + track] += 1
            s[H_INTERVAL + track] = gap << 4
            s[H_AGE + track] = s[H_ASTRAY + track] = 0

    def _begin_axis(self, track: int, axis: int) -> None:
        rate = _first_rate(self.s, self.c, track, axis)
        _begin_axis(self.s, axis, rate)

    def freeze(self, track: int) -> None:
        """The ride-through runs from the last change, and what the track took up since then is undone."""
        s = self.s
        s[H_FROZEN + track] = 1
        s[H_AGE + track] = min((s[H_REPEATS + track] * s[H_INTERVAL + track]) >> 4, LONG_AGO)
        s[H_PUSH + track] = s[H_PUSH_THEN + track]
        s[H_PUSH + 2 * track] = s[H_PUSH_THEN + 2 * track]

    def accept_jump(self) -> None:
        """The boat has not moved, so the track stays, and later fixes are shifted back to it."""
        s = self.s
        _shift(s, NORTH)
        _shift(s, EAST)
        s[H_AGE + FIX] = s[H_ASTRAY + FIX] = 0
        s[H_JUMPED] = 1

    def move_origin(self, latitude: int, longitude: int) -> None:
        """In whole minutes; the millionths are in H_ERROR."""
        s = self.s
        s[H_ORIGIN], s[H_ORIGIN + 1] = latitude, longitude
        s[H_ORIGIN_PART] = s[H_ERROR + NORTH]
        s[H_ORIGIN_PART + 1] = s[H_ERROR + EAST]
        from_pole = FINE // 2 - ((abs(latitude) * 24855) >> 8)
        s[H_EAST_SCALE] = (sine_of(self.c, from_pole) * 1852 + 500) // 1000 | 1
