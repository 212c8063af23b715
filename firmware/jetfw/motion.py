"""Moves the six actuators as one, each within its rate limit.

Each actuator is given a pace: how far it would go, at its present leverage, if its jet's force ran in
a straight line to the goal. The one that needs the most ticks sets the time for all six.
Everything is in FINE, ratios are in 1024ths, and a pace stays under 2³⁰.
"""

import micropython
from micropython import const

from .fixed import clamp, least, most, scale, signed, sine, size
from .layout import *
from .viper import inline, ptr32

_RADIAN = const(326)  # FINE / π / 1024
_EIGHTH_PI = const(402)
_STEADY_TICKS = const(60)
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
    Also notes for each jet the side force that the other's waiting nozzle misdirects.
    """
    push = 0
    effort = 0
    jet = PORT
    while jet <= STBD:
        wrong_side = _wrong_side(s, jet)
        swing = wrong_side * (s[S_GOAL + jet + ANGLE] - s[S_JET + jet + ANGLE]) >> 2
        thrust = _thrust(s, S_JET + jet)
        side = scale(thrust, swing)  # 2²⁰ × 2¹⁸ / 2¹⁰
        push += side
        effort += size(side)
        thrust = _thrust(s, S_GOAL + jet)
        s[S_EASE + STBD - jet] = signed(scale(thrust, swing), -jet)
        jet += STBD
    return int(size(push) > effort >> 1)


@inline
def _easing(s: ptr32, jet: int, pump: int) -> int:
    """The bucket's pace that cancels the moment of the other jet's misdirected side force: 2b/a of it."""
    thrust = scale(s[S_EASE + jet] >> 4, s[S_ARM] >> 6)  # 2²⁴ × 38
    thrust = scale(thrust, _EIGHTH_PI)
    thrust = clamp(thrust, -2 * FINE, 2 * FINE)
    return _follow(2 * thrust, FINE // 2, pump)  # FINE itself would make a constant of 2³⁰


@inline
def _steady_ticks(s: ptr32, jet: int) -> int:
    """How long the goal has been a force in much the same direction."""
    goal = s[S_GOAL + jet + ANGLE]
    turn = _short_way(goal - s[S_AIM + jet], jet)
    ticks = least(s[S_AIM_TICKS + jet] + 1, _STEADY_TICKS)
    if size(turn) > FINE // 32 or not s[S_GOAL + jet + NET] or not s[S_GOAL + jet + PUMP]:
        s[S_AIM + jet] = goal
        ticks = 0
    s[S_AIM_TICKS + jet] = ticks
    return ticks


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
    # Wrong-way thrust waits for nothing, and the other drive sheds as much, so that the boat does not turn.
    drop = ((c[C_FALL_STEP] >> 1) * most(-cos, 0)) >> 14
    s[S_LEAST_STEP + jet + PUMP] = drop
    s[S_SHED + STBD - jet + PUMP] = least(drop, pump)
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

    # A nozzle with next to no force to aim does not hold the others back, nor hurry until its goal is
    # steady. One with no thrust behind it need not keep in step.
    slight = c[C_ETA] >> 2  # 1/128 of astern thrust: the force that a nozzle may misdirect as it catches up
    weight = size(thrust) + slight
    goal_weight = size(goal_thrust)
    matters = least((goal_weight << 9) // slight, 4096)  # it counts squared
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
        pace += extra
        if signed(s[S_EASE + jet], gap + net) < 0 and not wrong_side:
            extra = _easing(s, jet, pump)
            pace += extra
            if signed(pace, gap + net) < 0:
                s[S_GAP + jet + NET] = -net
        s[S_PACE + jet + NET] = pace

        goal_weight += slight
        extra = 0
        if c[C_KIND] == SPLIT:  # its side force follows the pump, even at zero thrust
            matters, free = 4096, 0
            weight = ((pump >> 5) * c[C_PUMP_SIDE] + (thrust >> 5) * c[C_NET_SIDE]) >> 10
            goal_weight = ((goal_pump >> 5) * c[C_PUMP_SIDE] + (goal_thrust >> 5) * c[C_NET_SIDE]) >> 10
            extra = _follow(angle, ((withheld >> 5) * c[C_PUMP_SIDE]) >> 10, weight)
        pace = _follow(swing, goal_weight, weight)
        pace = 0 if wait & wrong_side else pace + extra

    s[S_GAP + jet + ANGLE] = swing
    s[S_PACE + jet + ANGLE] = pace
    s[S_LEAST_STEP + jet + ANGLE] = free
    steady_ticks = _steady_ticks(s, jet)
    haste = most((matters * matters) >> 14, 1024 if steady_ticks == _STEADY_TICKS else 64)
    s[S_STEP + jet + ANGLE] = (c[C_NOZZLE_STEP] * haste) >> 10
    s[S_STEP + jet + NET] = c[C_BUCKET_STEP]
    s[S_STEP + jet + PUMP] = c[C_FALL_STEP] if s[S_PACE + jet + PUMP] < 0 else c[C_RISE_STEP]
    part = ANGLE
    while part <= PUMP:
        pace = s[S_PACE + jet + part]
        gap = signed(s[S_GAP + jet + part], pace)
        s[S_GAP + jet + part] = gap
        pace = size(pace) if gap > 0 else 0  # one that has nowhere to go must not hold the others back
        step = s[S_STEP + jet + part] if part else c[C_NOZZLE_STEP]
        ticks = (pace << 6) // step if pace < _LARGE else (pace // step) << 6
        if part == ANGLE:
            ticks = scale(ticks >> 2, matters)
            ticks = scale(ticks >> 2, matters)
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
        gap = s[S_GAP + at]  # in the direction of the pace
        now = s[S_JET + at]
        if pace and gap > 0:
            distance = size(pace)
            distance = (distance << 6) // ticks if distance < _LARGE else distance // (ticks >> 6)
            distance = most(distance, s[S_LEAST_STEP + at] + 1)
            distance = least(distance, s[S_STEP + at])
            distance = least(distance, gap)
            s[S_JET + at] = now + signed(distance, pace)
        if s[S_SHED + at]:
            lowest = most(now - c[C_FALL_STEP], 0)
            s[S_JET + at] = most(s[S_JET + at] - s[S_SHED + at], lowest)
        at += 1
    s[S_JET + PORT + ANGLE] = _short_way(s[S_JET + PORT + ANGLE], PORT)
    s[S_JET + STBD + ANGLE] = _short_way(s[S_JET + STBD + ANGLE], STBD)
