"""A hold's every tick: whether it can go on, and how it shares the command with the stick."""

import micropython
from micropython import const

from ..fixed import size, times
from ..layout import *
from ..sense.bearings import within
from ..viper import TYPE_CHECKING, inline, ptr32
from .hold_laws import work_the_laws
from .signals import chirp

if TYPE_CHECKING:
    from .hold_rules import Rules

_HEARD_BEATS = const(250)
_HARD_OVER = const(ONE * 95 // 100)
_STRAIGHT = const(250)  # milli
_WALK_STEP = const(11)  # ONE in a tick
_WALK_GROWTH = const(24)  # ONE in a tick, of the limit itself


@inline
def _can_go_on(s: ptr32) -> bool:
    return (
        (s[S_MODE] == MANUAL or s[S_MODE] == FALLBACK)
        and not s[S_AXES_BROKEN] | s[S_RADIO_ALARM] | s[S_JETS_OUT]
        and s[H_STAGE + COMPASS] == FOLLOWING
        and s[H_OFF_COURSE] <= FAR_OFF_COURSE
        and (s[S_HOLD] == HEADING_HOLD or (s[H_STAGE + FIX] == FOLLOWING and not s[S_TRANSIT]))
    )


@inline
def _stand_the_anchor_watch(s: ptr32, c: ptr32, rules: "Rules") -> None:
    """She is off station from outside the watch circle until she is halfway back."""
    if s[H_JUMPED]:
        rules.tell_of_the_jump()
    if int(s[H_OFF_STATION] > c[C_WATCH] >> s[H_AWAY]) != s[H_AWAY]:
        rules.cross_the_watch_circle()


@inline
def _walk_gently_at_first(s: ptr32) -> None:
    """A lively boat would swing before her arm was learnt. A stick that is hard over is not held back."""
    sway = size(s[S_COMMAND + SWAY])
    if sway > s[H_WALK_LIMIT]:
        swinging = 0 if s[H_STEADY] else int(s[H_OFF_COURSE] > _STRAIGHT)  # then it grows a quarter as fast
        s[H_WALK_LIMIT] += (times(s[H_WALK_LIMIT], _WALK_GROWTH) + _WALK_STEP) >> (2 * swinging)
        if sway + size(s[S_COMMAND + SURGE]) + size(s[S_COMMAND + YAW]) >= _HARD_OVER:
            s[H_WALK_LIMIT] = ONE
        s[S_COMMAND + SWAY] = within(s[S_COMMAND + SWAY], s[H_WALK_LIMIT])


@inline
def _share_the_command(s: ptr32, c: ptr32) -> None:
    """What helps the stick fades as the stick goes over. What opposes it is gone by a quarter stick."""
    if s[S_HELM + YAW]:
        s[H_SETTLED], s[H_TURN_WAIT] = 0, c[C_TURN_WAIT]
    if s[S_HELM + SURGE] or s[S_HELM + SWAY]:
        s[H_STOPPING] = BRISK_BEATS
    if not s[S_TRANSIT]:
        _walk_gently_at_first(s)
    for axis in AXES:
        held = s[H_TRIM + axis] if s[S_HELM + axis] else s[H_EFFORT + axis]
        if axis == SURGE and held > 0:  # the hold's scale is full astern, either way
            held = times(held, c[C_ETA])
        if axis == YAW and not s[S_TRANSIT]:
            held = within(held - times(s[S_COMMAND + SWAY], s[H_ARM_ERROR]), c[C_HOLD_LIMIT])
        helm = s[S_COMMAND + axis]
        left = ONE - (size(helm) << (((helm ^ held) >> 31) & 2))
        if left > 0:
            s[S_COMMAND + axis] = helm + times(held, left)


@micropython.viper
def keep_hold(s: ptr32, c: ptr32, rules: "Rules") -> None:
    """After the supervisor has put the stick's command in S_COMMAND."""
    if s[S_PRESSED]:
        rules.obey_the_buttons()
    if s[S_MODE] == FALLBACK and s[S_WAS_MODE] == COMPUTER:
        rules.stand_in_for_the_computer()
    if s[S_HOLD] and not _can_go_on(s):
        rules.end_what_cannot_go_on()
    if s[S_HOLD]:
        work_the_laws(s, c)
        if s[S_HOLD] == STATION_KEEPING:
            _stand_the_anchor_watch(s, c, rules)
        _share_the_command(s, c)
    s[S_HOLD_ALARMS] = s[H_LATCHED] | A_POSITION * s[H_AWAY]
    s[S_HAS_COMPASS] = int(s[H_SILENCE + COMPASS] < _HEARD_BEATS)
    if s[H_NEWS] and not s[S_EVENT]:  # otherwise it waits for the next tick
        s[S_EVENT] = s[H_NEWS]
        s[H_NEWS] = 0
        chirp(s)


def ready_the_holds(s: ptr32, c: ptr32) -> None:
    s[H_WALK_LIMIT] = c[C_FIRST_WALK]
