"""One jet: the nozzle, bucket and pump that give a force."""

import micropython

from .fixed import arctan, clamp, least, most, root, signed, size, times
from .layout import *
from .viper import inline, ptr32


@inline
def pump_for(c: ptr32, thrust: int) -> int:
    """The pump thrust that gives a net thrust with the bucket at one end."""
    return (-thrust << 15) // c[C_ETA] if thrust < 0 else thrust


@inline
def net_for(c: ptr32, thrust: int, pump: int) -> int:
    """The bucket position, as NET, that leaves `thrust` of `pump`."""
    net = (thrust << 15) // pump
    return clamp(net, -c[C_ETA], ONE)


@inline
def _held_pump_angle(c: ptr32, x: int, y: int, widest: int) -> int:
    """A split duct's angle when its pump cannot slow: the root of sin δ (p cos δ + q) - y cos δ.

    Bisects the sine table, then takes the chord. p + q is under 2 × ONE, and sin δ under 0.87.
    """
    p = times(c[C_PUMP_SIDE], c[C_DOCKING])
    q = times(c[C_NET_SIDE], x)
    low = 0
    high = (widest >> 12) + 1
    under = y << 15
    over = 0
    step = high
    while True:
        cosine = c[C_SINE + 128 - step]
        excess = c[C_SINE + step] * (times(p, cosine) + q) - y * cosine
        if excess >= 0 or step == high:
            high = step
            over = most(excess, 0)
        else:
            low = step
            under = -excess
        if high - low <= 1:
            break
        step = (low + high) >> 1
    if under < (1 << 18):
        angle = (low << 12) + (under << 12) // (under + over + 1)
    else:
        angle = (low << 12) + under // ((under >> 12) + (over >> 12))
    return least(angle, widest)


@micropython.viper
def aim(s: ptr32, c: ptr32, jet: int, x: int, side: int) -> None:
    """Sets one jet's goal for a force that is within its reach, give or take the slack."""
    y = size(side)
    along = size(x)
    angle = arctan(c, y, along)
    thrust = root(c, x * x + y * y)
    if c[C_KIND] == AZIMUTH:
        if x < 0:
            angle = FINE - angle
        pump = least(thrust, ONE)
        net = ONE
    else:
        thrust = signed(thrust, x)
        pump = pump_for(c, thrust)
        if angle >= c[C_MAX_ANGLE]:
            angle = c[C_MAX_ANGLE]
            if c[C_KIND] == SPLIT:  # the bucket turns the rest of the force sideways
                thrust = (x << 15) // c[C_COS_MAX]
                pump = (y * c[C_PUMP_PER_Y] - x * c[C_PUMP_PER_X] + 2048) >> 12  # each under 2³⁰
        if pump < c[C_DOCKING]:
            pump = c[C_DOCKING]
            if c[C_KIND] == SPLIT and y:
                angle = _held_pump_angle(c, x, y, angle)
                at = C_SINE + 128 - (angle >> 12)
                thrust = (x << 15) // (c[at] - (((c[at] - c[at - 1]) * (angle & 4095)) >> 12))
        pump = least(pump, ONE)
        net = net_for(c, thrust, pump)
        if c[C_KIND] == STEERED:  # astern, the bucket reverses the side force too
            angle = signed(angle, x)
    s[S_GOAL + jet + ANGLE] = signed(angle, side)
    s[S_GOAL + jet + NET] = net << 5
    s[S_GOAL + jet + PUMP] = pump << 5
