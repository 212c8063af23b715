"""No lurch between docking and transit: until the jets have arrived, the yaw moment changes slowly."""

import micropython
from micropython import const

from ..fixed import most, scale, short_way, signed, size, times
from ..layout import *
from ..tables import sine_of
from ..viper import inline, ptr32

_CLEAR_MOVE = const(3 * ONE // 20)
_YAW_STEP = const(66)  # of C_ETA, in FINE × 1024 a tick: 0.4 of full scale in a second
_PI = const(3217)  # in 1024ths


@micropython.viper
def begin_changeover_tick(s: ptr32) -> None:
    """A clear move of the stick ends it: then the helmsman is asking for a change himself."""
    if s[S_TRANSIT] != s[S_WAS_TRANSIT]:
        s[S_WAS_TRANSIT], s[S_CHANGING] = s[S_TRANSIT], 1
        s[S_FIRST_SURGE], s[S_FIRST_YAW] = s[S_COMMAND + SURGE], s[S_COMMAND + YAW]
    moved = most(size(s[S_COMMAND + SURGE] - s[S_FIRST_SURGE]), size(s[S_COMMAND + YAW] - s[S_FIRST_YAW]))
    if moved > _CLEAR_MOVE or s[S_MODE] < MANUAL or s[S_JETS_OUT]:
        s[S_CHANGING] = 0
    for at in ACTUATORS:
        s[S_BEFORE + at] = s[S_JET + at]


@inline
def _part(value: int, ratio: int) -> int:
    """value × ratio / ONE, for a value up to 2²⁰."""
    return scale(value, ratio) >> 5


@inline
def _the_short_way(value: int, at: int) -> int:
    return short_way(value, at) if at == PORT + ANGLE or at == STBD + ANGLE else value


@inline
def _change_of_force(s: ptr32, c: ptr32, jet: int) -> "tuple[int, int]":
    """Forward and to starboard, in FINE, to the first order in this tick's travel."""
    pump = s[S_BEFORE + jet + PUMP] >> 5
    net = s[S_BEFORE + jet + NET] >> 5
    rise = s[S_JET + jet + PUMP] - s[S_BEFORE + jet + PUMP]
    turn = scale(short_way(s[S_JET + jet + ANGLE] - s[S_BEFORE + jet + ANGLE], jet), _PI)
    thrust = times(pump, net)
    side = times(pump, c[C_PUMP_SIDE]) + times(thrust, c[C_NET_SIDE])
    more_thrust = _part(rise, net) + _part(s[S_JET + jet + NET] - s[S_BEFORE + jet + NET], pump)
    more_side = _part(rise, c[C_PUMP_SIDE]) + _part(more_thrust, c[C_NET_SIDE])
    sin = int(sine_of(c, s[S_BEFORE + jet + ANGLE]))
    cos = int(sine_of(c, s[S_BEFORE + jet + ANGLE] + FINE // 2))
    return _part(more_thrust, cos) - _part(turn, times(thrust, sin)), _part(more_side, sin) + _part(
        turn, times(side, cos)
    )


@micropython.viper
def limit_change_of_yaw(s: ptr32, c: ptr32) -> None:
    """Takes back as much of this tick's move as it must, about the pivot point both at rest and now."""
    couple = 0
    side = 0
    for jet in BOTH_JETS:
        x, y = _change_of_force(s, c, jet)
        couple += signed(x, -jet)
        side += y
    change = most(
        size((couple >> 1) - scale(side, s[S_ARM] >> 6)), size((couple >> 1) - scale(side, c[C_ARM] >> 6))
    )
    allowed = (c[C_ETA] * _YAW_STEP) >> 10
    kept = (allowed << 15) // change if change > allowed else ONE
    away = 0
    for at in ACTUATORS:
        travel = _the_short_way(s[S_JET + at] - s[S_BEFORE + at], at)
        s[S_JET + at] = _the_short_way(s[S_BEFORE + at] + signed(_part(size(travel), kept), travel), at)
        away |= _the_short_way(s[S_GOAL + at] - s[S_JET + at], at)
    if not away:
        s[S_CHANGING] = 0
