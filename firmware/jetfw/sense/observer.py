"""Feeds the tracks with the jets' force, and learns her true arm."""

import micropython
from micropython import const

from ..fixed import along_curve, clamp, scale, size, times
from ..layout import *
from ..tables import sine_of
from ..viper import TYPE_CHECKING, inline, ptr32
from .bearings import as_fine, count_up, gained, ratio, short_turn, to_chart, within
from .track import follow

if TYPE_CHECKING:
    from .upsets import Upsets

_MOST_SHARE = const(8 * ONE)
_LEAST_AUTHORITY = const(27 * ONE // 100)  # as allocate/transit.py gives with the throttle shut
_MOST_ARM_ERROR = const(2 * ONE // 5)
_LEARNING = const(372)  # GAIN, in a beat
_FORGETTING = const(8)  # GAIN, in a beat
_SLIGHT_CHANGE = const(19428)  # ONE: 0.77²; a smaller change of sway teaches little


@inline
def _weigh_the_helm(s: ptr32, c: ptr32, thrust: int) -> None:
    """In transit, what a twist gives depends on the thrust that it steers."""
    side = (thrust * (int(sine_of(c, along_curve(c, C_LIMIT_CURVE, s[S_SPEED]))) >> 1)) >> 14  # 2¹⁶ × 2¹⁴
    authority = scale(scale(side, c[C_ARM] >> 6), c[C_PER_FORCE + YAW])
    s[H_AUTHORITY] = clamp(authority, _LEAST_AUTHORITY, _MOST_SHARE)


@inline
def _weigh_jets(s: ptr32, c: ptr32) -> None:
    """What the jets have been told to give, after their rate limits: so no limit can wind the holds up.

    In transit the arm is the one at rest, about which a nozzle begins to swing her.
    The forces are in ONE of a jet's thrust, and under 2²². C_PER_FORCE is under 2¹⁸.
    """
    surge, sway, twist, steered = 0, 0, 0, 0
    for jet in range(S_JET + PORT, S_JET + 6, STBD):
        pump = s[jet + PUMP] >> 5
        thrust = times(pump, s[jet + NET] >> 5)
        side = (pump * c[C_PUMP_SIDE] + thrust * c[C_NET_SIDE] + 16384) >> 15  # the two add up to ONE
        ahead = times(thrust, int(sine_of(c, s[jet] + FINE // 2)))
        surge += ahead
        twist = -twist - ahead  # in the end, port's less starboard's
        sway += times(side, int(sine_of(c, s[jet])))
        steered += size(thrust)
    s[H_ERROR + SURGE], s[H_ERROR + SWAY] = surge, sway
    s[H_ERROR + YAW] = (twist >> 1) - scale(sway, (c[C_ARM] if s[S_TRANSIT] else s[S_ARM]) >> 6)
    for axis in AXES:
        share = within(scale(s[H_ERROR + axis], c[C_PER_FORCE + axis]), _MOST_SHARE)
        s[H_FORCE + axis] += ((share - s[H_FORCE + axis]) * c[C_LAG_SHARE] + 2048) >> 12  # 2¹⁹ × 2¹¹
    s[H_AUTHORITY] = ONE
    if s[S_TRANSIT]:
        _weigh_the_helm(s, c, steered)


@micropython.viper
def _acceleration(full: int, share: int) -> int:
    """Held within 2²⁸. `full` is under 2³⁰, and `share` under 2¹⁹."""
    return within(gained(full >> 6, share >> 1) >> 1, 1 << 23) << 5


@inline
def _learn_the_arm(s: ptr32) -> None:
    """A swing that comes with a change of sway is put down to the arm, and not to the weather."""
    sway = within(s[H_FORCE + SWAY], ONE)
    change = sway - (s[H_USUAL_SWAY] >> 6)
    swing = (
        int(ratio(s[H_PUSH + HEADING], s[H_FULL_YAW])) + times(sway, s[H_ARM_ERROR]) - (s[H_USUAL_SWING] >> 6)
    )
    s[H_USUAL_SWAY] += (change * _FORGETTING + 32) >> 6
    s[H_USUAL_SWING] += (swing * _FORGETTING + 32) >> 6
    if s[S_HELM + SWAY] and s[S_HOLD] and not s[S_TRANSIT]:
        blame = (change * _LEARNING) // ((((change >> 1) * (change >> 1)) >> 13) + _SLIGHT_CHANGE)  # GAIN
        learnt = ((swing - times(change, s[H_ARM_ERROR])) * blame + 2048) >> 12  # 2¹⁷ × 2⁸
        learnt = within(s[H_ARM_ERROR] + learnt, _MOST_ARM_ERROR) - s[H_ARM_ERROR]
        s[H_ARM_ERROR] += learnt
        s[H_PUSH + HEADING] -= int(_acceleration(s[H_FULL_YAW], times(sway, learnt)))


@inline
def _follow_heading(s: ptr32, c: ptr32, upsets: "Upsets") -> None:
    for axis in AXES:
        s[H_FULL + axis] = gained(c[C_FULL_ACCELERATION + axis], s[H_LIVELY + int(axis != YAW)])
    if s[S_FORCED]:  # at speed the water resists a swing, or feeds it, and either calls for more gain
        s[H_FULL_YAW] = (s[H_FULL_YAW] >> 4) * 9
    yaw = s[H_FORCE + YAW] + (((s[H_FORCE + SWAY] >> 2) * s[H_ARM_ERROR]) >> 13)  # 2¹⁶ × 2¹⁴
    s[H_DRIVE + HEADING] = int(_acceleration(s[H_FULL_YAW], yaw))
    follow(s, c, COMPASS, upsets)
    s[H_AT + HEADING] = short_turn(s[H_AT + HEADING])
    _learn_the_arm(s)
    s[H_STEADY] = STEADY if s[S_TRANSIT] or s[H_INTERVAL + COMPASS] >= SLOW_COMPASS else 0


@inline
def _face_the_chart(s: ptr32, c: ptr32) -> None:
    """Turns the jets' force, and the antenna's place and swing, to north and east."""
    heading = as_fine(s[H_AT + HEADING])
    s[H_COS] = (int(sine_of(c, heading + FINE // 2)) + 4) >> 3
    s[H_SIN] = (int(sine_of(c, heading)) + 4) >> 3
    known = s[H_STAGE + COMPASS] >> 1  # whether it is FOLLOWING
    ahead = int(_acceleration(s[H_FULL + SURGE], s[H_FORCE + SURGE] * known))
    to_chart(s, H_DRIVE + NORTH, ahead, _acceleration(s[H_FULL + SWAY], s[H_FORCE + SWAY] * known))
    to_chart(s, H_ANTENNA + NORTH, c[C_ANTENNA], c[C_ANTENNA + 1])  # each under 2¹⁸
    turn = (s[H_RATE + HEADING] >> 10) * 293 >> 12  # GAIN; radians a second, under 2¹⁴·³
    s[H_ANTENNA_RATE + NORTH] = -gained(s[H_ANTENNA + EAST], turn)
    s[H_ANTENNA_RATE + EAST] = gained(s[H_ANTENNA + NORTH], turn)


@inline
def _grow_older(s: ptr32) -> None:
    """In transit the throttle does not count as driving her, or the nozzles would flutter all the way."""
    for word in AGES:
        count_up(s, word)
    ordered = S_HELM if s[S_HOLD] == STATION_KEEPING else S_COMMAND  # by the stick or the computer
    if s[S_HELM + YAW] or (not s[S_TRANSIT] and s[ordered + SURGE] | s[ordered + SWAY]):
        s[H_UNDRIVEN] = 0


@micropython.viper
def observe(s: ptr32, c: ptr32, upsets: "Upsets") -> None:
    """Each tick does its part of a beat. The holds' laws share the ticks that are lightest here."""
    s[H_LOAD] += s[S_NMEA_IN] - ((s[H_LOAD] + (s[S_TICK] & 511)) >> 9)
    s[H_JUMPED] = 0
    part = s[S_TICK] & (BEAT_TICKS - 1)
    if part == 0:
        _follow_heading(s, c, upsets)
    elif part == 1:
        _face_the_chart(s, c)
    elif part == 2:
        follow(s, c, FIX, upsets)
        _grow_older(s)
    else:
        _weigh_jets(s, c)


def start_observing(s: ptr32, c: ptr32) -> None:
    for word in AGES:
        s[word] = LONG_AGO
    s[H_PACE + COMPASS] = s[H_PACE + FIX] = s[H_LIVELY + COMPASS] = s[H_LIVELY + FIX] = GAIN
    s[H_AUTHORITY], s[H_BAUD] = ONE, c[C_NMEA_UART + UART_BAUD]
    for axis in AXES:
        s[H_FULL + axis] = c[C_FULL_ACCELERATION + axis]
