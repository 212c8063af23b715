"""Moves the six actuators as one, each within its rate limit.

Each actuator is given a pace: how far it would go, at its present leverage, if its jet's force ran in
a straight line to the goal. The one that needs the most ticks sets the time for all six.
Everything is in FINE, ratios are in 1024ths, and a pace stays under 2³⁰.
"""

import micropython
from micropython import const

from .fixed import least, most, scale, signed, sine, size
from .layout import *
from .viper import inline, ptr32

_RADIAN = const(326)  # FINE / π / 1024
_LARGE = const(1 << 24)  # a pace from here up cannot be multiplied by 64


@inline
def _thrust(s: ptr32, at: int) -> int:
    """The net thrust of the jet or goal at `at`: 2¹⁵ × 2¹⁵."""
    return ((s[at + PUMP] >> 5) * (s[at + NET] >> 5)) >> 10


@inline
def _wrong_side(s: ptr32, jet: int) -> int:
    """Whether the bucket has yet to reach or cross zero thrust."""
    net = s[S_JET + jet + NET]
    return int(net != 0 and signed(s[S_GOAL + jet + NET], net) <= 0)


@inline
def _short_way(turn: int, jet: int) -> int:
    """An angle within a half turn. Exactly a half turn is positive for port: the drives go opposite ways."""
    edge = FINE - 1 + (jet & 1)
    return ((turn + edge) & (2 * FINE - 1)) - edge


@inline
def _follow(gap: int, goal_weight: int, weight: int) -> int:
    """The pace of an actuator whose position times a weight is a force. Weights are up to 2²⁰ + 2¹⁴."""
    ratio = (goal_weight << 10) // weight
    return scale(gap, ratio)


@inline
def _nozzles_wait(s: ptr32) -> int:
    """Whether turning steered buckets before they have crossed over would push the boat sideways.

    It would, unless the two jets' side forces cancel, as they do from one walk to the other.
    """
    push = 0
    effort = 0
    jet = PORT
    while jet <= STBD:
        wrong_side = _wrong_side(s, jet)
        swing = s[S_GOAL + jet + ANGLE] - s[S_JET + jet + ANGLE]
        thrust = _thrust(s, S_JET + jet)
        side = wrong_side * (thrust >> 5) * (swing >> 6)  # 2¹⁵ × 2¹⁴
        push += side
        effort += size(side)
        jet += STBD
    return int(size(push) > effort >> 1)


@inline
def _plan_drive(s: ptr32, c: ptr32, jet: int, swing: int, slight: int) -> int:
    """An azimuth drive's thrust dips while it points the wrong way. Returns its nozzle's pace."""
    pump = s[S_JET + jet + PUMP]
    goal = s[S_GOAL + jet + PUMP]
    sin = sine(c, swing)
    cos = sine(c, swing + FINE // 2)
    pace = (((goal >> 5) * cos) >> 10) - pump
    s[S_PACE + jet + PUMP] = pace
    s[S_GAP + jet + PUMP] = most(pace, -pump)
    s[S_LEAST_STEP + jet + PUMP] = ((c[C_FALL_STEP] >> 1) * most(-cos, 0)) >> 14  # it waits for nothing
    across = ((goal >> 5) * sin) >> 10
    weight = slight
    if size(swing) < FINE // 32:  # the sine is the angle, and its table is too coarse to finish the move
        across = 0
        weight += goal
    pace = _follow(swing, weight, pump + slight)
    return pace + (across << 10) // (pump + slight) * _RADIAN


@micropython.viper
def _plan(s: ptr32, c: ptr32, jet: int, wait: int) -> None:
    """Sets the gap, pace and step of one jet's actuators, and raises S_MOVE_TICKS to what they need."""
    pump = s[S_JET + jet + PUMP]
    goal_pump = s[S_GOAL + jet + PUMP]
    thrust = _thrust(s, S_JET + jet)
    goal_thrust = _thrust(s, S_GOAL + jet)
    angle = s[S_JET + jet + ANGLE]
    swing = _short_way(s[S_GOAL + jet + ANGLE] - angle, jet)

    # A nozzle with next to no force to aim neither hurries nor holds the others back,
    # and one with no thrust behind it need not keep in step.
    slight = c[C_ETA] >> 2  # 1/128 of astern thrust: the force that a nozzle may misdirect as it catches up
    weight = size(thrust) + slight
    goal_weight = size(goal_thrust)
    matters = least((goal_weight << 9) // slight, 4096)
    matters = (matters * matters) >> 8  # up to 2¹⁶
    free = (c[C_NOZZLE_STEP] * (slight >> 2)) // (weight >> 2)

    if c[C_KIND] == AZIMUTH:
        pace = _plan_drive(s, c, jet, swing, slight)
    else:
        # While the bucket is on the wrong side the throttle may not rise, and the bucket does its part.
        wrong_side = _wrong_side(s, jet)
        withheld = wrong_side * most(goal_pump - pump, 0)
        s[S_PACE + jet + PUMP] = s[S_GAP + jet + PUMP] = goal_pump - withheld - pump
        net = s[S_JET + jet + NET]
        gap = s[S_GOAL + jet + NET] - net
        s[S_GAP + jet + NET] = gap
        pace = _follow(gap, goal_pump, pump)
        extra = _follow(net, withheld, pump)
        s[S_PACE + jet + NET] = pace + extra

        goal_weight += slight
        extra = 0
        if c[C_KIND] == SPLIT:  # its side force follows the pump, even at zero thrust
            matters, free = 65536, 0
            weight = ((pump >> 5) * c[C_PUMP_SIDE] + (thrust >> 5) * c[C_NET_SIDE]) >> 10
            goal_weight = ((goal_pump >> 5) * c[C_PUMP_SIDE] + (goal_thrust >> 5) * c[C_NET_SIDE]) >> 10
            extra = _follow(angle, ((withheld >> 5) * c[C_PUMP_SIDE]) >> 10, weight)
        pace = _follow(swing, goal_weight, weight)
        pace = 0 if wait & wrong_side else pace + extra

    s[S_GAP + jet + ANGLE] = swing
    s[S_PACE + jet + ANGLE] = pace
    s[S_LEAST_STEP + jet + ANGLE] = free
    s[S_STEP + jet + ANGLE] = (c[C_NOZZLE_STEP] * most(matters >> 6, 64)) >> 10
    s[S_STEP + jet + NET] = c[C_BUCKET_STEP]
    s[S_STEP + jet + PUMP] = c[C_FALL_STEP] if s[S_PACE + jet + PUMP] < 0 else c[C_RISE_STEP]
    part = ANGLE
    while part <= PUMP:
        pace = size(s[S_PACE + jet + part])
        step = s[S_STEP + jet + part] if part else c[C_NOZZLE_STEP]
        ticks = (pace << 6) // step if pace < _LARGE else (pace // step) << 6
        if part == ANGLE:
            ticks = (ticks >> 14) * (matters >> 2) + (((ticks & 16383) * matters) >> 16)
        s[S_MOVE_TICKS] = most(s[S_MOVE_TICKS], ticks)
        part += 1


@micropython.viper
def move(s: ptr32, c: ptr32) -> None:
    at = 0
    if s[S_MODE] == STOPPED or s[S_MODE] == FAULT:  # at once; but a drive is not swung while it runs down
        while at < 6:
            if c[C_KIND] != AZIMUTH or at % 3 != ANGLE:
                s[S_JET + at] = s[S_GOAL + at]
            at += 1
        return

    wait = 0
    if c[C_KIND] == STEERED:
        wait = _nozzles_wait(s)
    s[S_MOVE_TICKS] = 64  # in 64ths
    _plan(s, c, PORT, wait)
    _plan(s, c, STBD, wait)
    ticks = s[S_MOVE_TICKS]
    while at < 6:
        pace = s[S_PACE + at]
        gap = signed(s[S_GAP + at], pace)
        if pace and gap > 0:
            distance = size(pace)
            distance = (distance << 6) // ticks if distance < _LARGE else distance // (ticks >> 6)
            distance = most(distance, s[S_LEAST_STEP + at] + 1)
            distance = least(distance, s[S_STEP + at])
            distance = least(distance, gap)
            s[S_JET + at] += signed(distance, pace)
        at += 1
    s[S_JET + PORT + ANGLE] = _short_way(s[S_JET + PORT + ANGLE], PORT)
    s[S_JET + STBD + ANGLE] = _short_way(s[S_JET + STBD + ANGLE], STBD)
