"""When a hold may begin, and when it must end. This runs only when something happens, so it is bytecode."""

from micropython import const

from ..layout import *
from ..viper import ptr32

_AT_REST = const(400)  # mm/s


def _against_any_hold(s: ptr32) -> int:
    """Why no hold can be on; zero if one can."""
    if s[S_MODE] < MANUAL:
        return R_NOT_ENGAGED
    if s[S_MODE] == COMPUTER:
        return R_COMPUTER_COMMANDS
    if s[S_RADIO_ALARM]:
        return R_REMOTE_LOST
    if s[S_AXES_BROKEN]:
        return R_STICK_FAULT
    return R_JET_OUT if s[S_JETS_OUT] else 0


def _faster_than(limit: int, north: int, east: int) -> bool:
    """All in mm/s, and the limit under 2¹⁴."""
    north = min(abs(north), 1 << 14)
    east = min(abs(east), 1 << 14)
    return north * north + east * east > limit * limit


def _making_way(s: ptr32, limit: int) -> bool:
    if s[H_SILENCE + VELOCITY] < LAPSE_BEATS and _faster_than(
        limit, s[H_RATE_READING + NORTH], s[H_RATE_READING + EAST]
    ):
        return True
    return _faster_than(limit, s[H_RATE + NORTH] >> 10, s[H_RATE + EAST] >> 10)


def _against_station(s: ptr32, c: ptr32) -> int:
    if not s[H_SOUND + FIX]:
        return R_NO_POSITION
    if not c[C_FULL_SWAY]:
        return R_CANNOT_WALK
    return R_TOO_FAST if s[S_TRANSIT] or _making_way(s, c[C_ANCHOR_SPEED]) else 0


def _sound(s: ptr32, news: int, alarm: int) -> None:
    s[H_NEWS], s[S_SOUNDING] = news, 1
    s[H_LATCHED] |= alarm


def _change_to(s: ptr32, hold: int, news: int) -> None:
    """What is no longer held starts from nothing when it is held again."""
    s[S_HOLD], s[H_NEWS] = hold, news
    s[H_STOPPING] = BRISK_BEATS if _making_way(s, _AT_REST) else 0
    s[H_AWAY] = s[H_OFF_STATION] = 0
    s[H_TARGET + NORTH] = s[H_AT + NORTH]
    s[H_TARGET + EAST] = s[H_AT + EAST]
    for axis in range(YAW if hold else YAW + 1):
        s[H_SMOOTH + axis] = s[H_EFFORT + axis] = s[H_TRIM + axis] = 0
    if not hold:
        s[H_SETTLED] = s[H_TURN_WAIT] = s[H_TURN_SIDE] = s[H_OFF_COURSE] = 0


def _ask_for(s: ptr32, c: ptr32, hold: int) -> bool:
    """Begins a hold, or leaves things as they are and says why."""
    refusal = _against_any_hold(s)
    if not refusal and not s[H_SOUND + COMPASS] and not (s[S_HOLD] and hold == HEADING_HOLD):
        refusal = R_NO_HEADING
    if not refusal and hold == STATION_KEEPING:
        refusal = _against_station(s, c)
    if refusal:
        s[H_NEWS] = refusal
    else:
        s[H_LATCHED] = 0
        _change_to(s, hold, R_STATION_KEEPING if hold == STATION_KEEPING else R_HEADING_HOLD)
    return not refusal


class Rules:
    def __init__(self, s: ptr32, c: ptr32) -> None:
        self.s, self.c = s, c

    def obey_the_buttons(self) -> None:
        s, c = self.s, self.c
        pressed = s[S_PRESSED]
        if pressed & ENGAGE:
            s[H_LATCHED] = 0
        if s[S_HOLD] and pressed & (HOLD if s[S_HOLD] == HEADING_HOLD else ANCHOR):
            _change_to(s, NO_HOLD, R_HOLD_OFF)
        elif pressed & (HOLD | ANCHOR):
            _ask_for(s, c, STATION_KEEPING if pressed & ANCHOR else HEADING_HOLD)

    def stand_in_for_the_computer(self) -> None:
        s, c = self.s, self.c
        if c[C_HOLD_ON_FAILURE] and not _ask_for(s, c, STATION_KEEPING):
            _ask_for(s, c, HEADING_HOLD)

    def end_what_cannot_go_on(self) -> None:
        """When it is known that something must end."""
        s = self.s
        if _against_any_hold(s):  # whose cause is announced already
            _change_to(s, NO_HOLD, 0)
        elif s[H_STAGE + COMPASS] != FOLLOWING:
            _change_to(s, NO_HOLD, 0)
            _sound(s, R_HEADING_LOST, A_HEADING)
        elif s[H_OFF_COURSE] > FAR_OFF_COURSE:
            _change_to(s, NO_HOLD, 0)
            _sound(s, R_OFF_COURSE, A_HEADING)
        else:
            _change_to(s, HEADING_HOLD, 0)
            _sound(s, R_STATION_LEFT if s[H_STAGE + FIX] == FOLLOWING else R_POSITION_LOST, A_POSITION)

    def tell_of_the_jump(self) -> None:
        s = self.s
        _sound(s, R_POSITION_JUMPED, A_POSITION)

    def cross_the_watch_circle(self) -> None:
        s = self.s
        s[H_AWAY] ^= 1
        if s[H_AWAY]:
            _sound(s, R_OFF_STATION, 0)
