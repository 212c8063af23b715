"""Moves the six actuators as one, each within its rate limit.

Each actuator is given a pace: how far it would go if its jet's force ran in a straight line to the
goal at today's rate of exchange. The one that needs the most ticks sets the time for all six.
Everything is in FINE, ratios are in 1024ths, and a pace stays under 2³⁰.
"""

import micropython
from micropython import const

from .fixed import least, most, scale, sine, size
from .layout import *
from .viper import inline, ptr32

_RADIAN = const(326)  # FINE / π / 1024
_LARGE = const(1 << 24)  # a pace from here up cannot be multiplied by 64


@inline
def _thrust(s: ptr32, at: int) -> int:
    """The net thrust of the jet or goal at `at`: 2¹⁵ × 2¹⁵."""
    return ((s[at + PUMP] >> 5) * (s[at + NET] >> 5)) >> 10


@inline
def _wrong_side(s: ptr32, jet: int) -> bool:
    return s[S_JET + jet + NET] != 0 and (
        s[S_GOAL + jet + NET] == 0 or (s[S_JET + jet + NET] ^ s[S_GOAL + jet + NET]) < 0
    )


@inline
def _swing(s: ptr32, jet: int) -> int:
    """From the nozzle to its goal, the short way. At exactly a half turn the two drives go opposite ways."""
    swing = s[S_GOAL + jet + ANGLE] - s[S_JET + jet + ANGLE]
    if swing > FINE or (swing == FINE and jet == STBD):
        swing -= 2 * FINE
    elif swing < -FINE or (swing == -FINE and jet == PORT):
        swing += 2 * FINE
    return swing


@inline
def _nozzles_wait(s: ptr32) -> int:
    """Whether turning steered buckets before they have crossed over would push the boat sideways.

    It would, unless the two jets' side forces cancel, as they do from one walk to the other.
    """
    push = 0
    effort = 0
    jet = PORT
    while jet <= STBD:
        if _wrong_side(s, jet):
            side = (_thrust(s, S_JET + jet) >> 5) * ((s[S_GOAL + jet + ANGLE] - s[S_JET + jet + ANGLE]) >> 6)
            push += side  # each 2¹⁵ × 2¹⁴ at most
            effort += size(side)
        jet += STBD
    return int(size(push) > effort >> 1)


@micropython.viper
def _plan(s: ptr32, c: ptr32, jet: int, wait: int) -> int:
    """Sets one jet's paces and steps. Returns how much its nozzle matters, up to 1024."""
    pump = s[S_JET + jet + PUMP]
    goal_pump = s[S_GOAL + jet + PUMP]
    swing = _swing(s, jet)
    thrust = _thrust(s, S_JET + jet)
    goal_thrust = _thrust(s, S_GOAL + jet)
    slight = c[C_ETA] >> 1  # 1/64 of astern thrust: a nozzle may be this far wrong while it catches up
    matters = least(size(goal_thrust), slight << 2) * 256 // slight
    matters = (matters * matters) >> 10

    if c[C_KIND] == AZIMUTH:
        sin = sine(c, swing)
        cos = sine(c, swing + FINE // 2)
        pump_pace = ((goal_pump >> 5) * cos >> 10 if cos < 32767 else goal_pump) - pump
        net_pace = 0
        across = ((goal_pump >> 5) * sin) >> 10
        angle_pace = (across << 10) // (pump + slight) * _RADIAN + scale(
            swing, (slight << 10) // (pump + slight)
        )
        if size(swing) < 4096:  # under a degree, where the table is too coarse to finish the move
            angle_pace = scale(swing, ((goal_pump + slight) << 10) // (pump + slight))
    else:
        # While the bucket is on the wrong side the throttle may not rise, and the bucket does its part.
        withheld = most(goal_pump - pump, 0) if _wrong_side(s, jet) else 0
        pump_pace = goal_pump - withheld - pump
        net = s[S_JET + jet + NET]
        net_pace = _follow(s[S_GOAL + jet + NET] - net, net, goal_pump, withheld, pump)
        if c[C_KIND] == SPLIT:
            matters = 1024
            side = ((pump >> 5) * c[C_PUMP_SIDE] + (thrust >> 5) * c[C_NET_SIDE]) >> 10
            goal_side = ((goal_pump >> 5) * c[C_PUMP_SIDE] + (goal_thrust >> 5) * c[C_NET_SIDE]) >> 10
            withheld = ((withheld >> 5) * c[C_PUMP_SIDE]) >> 10
            angle_pace = _follow(swing, s[S_JET + jet + ANGLE], goal_side, withheld, side)
        elif wait and _wrong_side(s, jet):
            angle_pace = 0
        else:
            angle_pace = _follow(swing, 0, size(goal_thrust) + slight, 0, size(thrust) + slight)

    s[S_PACE + jet + ANGLE] = angle_pace
    s[S_PACE + jet + NET] = net_pace
    s[S_PACE + jet + PUMP] = pump_pace
    s[S_STEP + jet + ANGLE] = c[C_NOZZLE_STEP]
    if c[C_KIND] != SPLIT:  # a nozzle with no thrust behind it need not keep in step
        s[S_LEAST_STEP + jet + ANGLE] = (c[C_NOZZLE_STEP] * (slight >> 2)) // ((size(thrust) + slight) >> 2)
    s[S_STEP + jet + NET] = c[C_BUCKET_STEP]
    s[S_STEP + jet + PUMP] = c[C_RISE_STEP] if pump_pace > 0 else c[C_FALL_STEP]
    return matters


@inline
def _follow(gap: int, now: int, goal_weight: int, withheld: int, weight: int) -> int:
    """The pace of an actuator whose position times `weight` is a force that must run straight to its goal."""
    ratio = (goal_weight << 10) // weight  # weights are up to 2²⁰ + 2¹⁴
    pace = scale(gap, ratio)
    if withheld:
        ratio = (withheld << 10) // weight
        pace += scale(now, ratio)
    return pace


@micropython.viper
def move(s: ptr32, c: ptr32) -> None:
    if s[S_MODE] == STOPPED or s[S_MODE] == FAULT:  # at once; but a drive is not swung while it runs down
        at = 0
        while at < 6:
            if c[C_KIND] != AZIMUTH or not (at == PORT + ANGLE or at == STBD + ANGLE):
                s[S_JET + at] = s[S_GOAL + at]
            at += 1
        return

    wait = 0
    if c[C_KIND] == STEERED:
        wait = _nozzles_wait(s)
    port_matters = int(_plan(s, c, PORT, wait))
    stbd_matters = int(_plan(s, c, STBD, wait))

    # A nozzle with next to no force to aim neither holds the others back nor hurries.
    ticks = 64  # in 64ths
    at = 0
    while at < 6:
        pace = size(s[S_PACE + at])
        step = s[S_STEP + at]
        if at == PORT + ANGLE or at == STBD + ANGLE:
            matters = stbd_matters if at else port_matters
            pace = scale(pace, matters)
            s[S_STEP + at] = (step * most(matters, 64)) >> 10
        if pace > step:
            needed = (pace << 6) // step if pace < _LARGE else (pace // step) << 6
            ticks = most(ticks, needed)
        at += 1

    at = 0
    while at < 6:
        pace = s[S_PACE + at]
        if pace:
            now = s[S_JET + at]
            gap = s[S_GOAL + at] - now
            turning = c[C_KIND] == AZIMUTH and (at == PORT + ANGLE or at == STBD + ANGLE)
            if turning:
                gap = _swing(s, at)
            elif c[C_KIND] == AZIMUTH:  # its thrust dips while it points the wrong way
                gap = most(pace, -now)
            if (pace ^ gap) >= 0:
                distance = size(pace)
                distance = (distance << 6) // ticks if distance < _LARGE else distance // (ticks >> 6)
                distance = most(distance, s[S_LEAST_STEP + at] + 1)
                distance = least(distance, s[S_STEP + at])
                distance = least(distance, size(gap))
                now += distance if pace > 0 else -distance
                if turning and size(now) > FINE:
                    now += -2 * FINE if now > 0 else 2 * FINE
                s[S_JET + at] = now
        at += 1
