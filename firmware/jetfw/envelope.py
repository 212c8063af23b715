"""What the jets can do together: the largest share of a demand that fits.

A demand is held as a ray: at a share, each jet's axial force is base + share × gain. Gains stay
under 3 × ONE, so a gain times a share is under 2³¹.
"""

import micropython
from micropython import const

from .fixed import root, size
from .layout import *
from .viper import inline, ptr32

_CLOSE = const(64)  # of WHOLE; a chord finishes the search from here
_CLOSEST = const(4)  # a hump narrower than this is taken for none


@inline
def part(value: int, share: int) -> int:
    return (value * share + 8192) >> 14


@inline
def capacity(c: ptr32, x: int, slack: int) -> int:
    """s(x): the most side force that a jet gives at axial force x. Each product is at most 2³⁰ + 2¹⁹."""
    if x >= c[C_ARC_AHEAD] or x <= c[C_ARC_ASTERN]:
        radius = (c[C_ETA] if x < 0 else ONE) + slack
        room = root(c, (radius - x) * (radius + x))
    else:
        room = c[C_SIDE_BASE] + ((x * (c[C_SLOPE_ASTERN] if x < 0 else c[C_SLOPE_AHEAD])) >> 15)
    return room


@inline
def _growth(c: ptr32, x: int, room: int, gain: int) -> int:
    """A quarter of the rate at which s(x) grows with the share. The products are under 1.3 × 2³⁰."""
    if x >= c[C_ARC_AHEAD] or x <= c[C_ARC_ASTERN]:
        growth = -((gain >> 2) * x) // (room + 1)
    else:
        growth = ((gain >> 2) * (c[C_SLOPE_ASTERN] if x < 0 else c[C_SLOPE_AHEAD])) >> 15
    return growth


@micropython.viper
def margin_at(s: ptr32, c: ptr32, share: int) -> int:
    """The side force to spare at a share. The demand fits there if this is not negative."""
    port_room = capacity(c, s[S_PORT_BASE] + part(s[S_PORT_GAIN], share), SLACK)
    stbd_room = capacity(c, s[S_STBD_BASE] + part(s[S_STBD_GAIN], share), SLACK)
    return port_room + stbd_room + 1 - part(s[S_SIDE], share)


@micropython.viper
def largest_share(s: ptr32, c: ptr32, top: int) -> int:
    """The largest share up to `top` that fits.

    The notches cut the ray into pieces, searched from the top down. On each piece the margin is
    concave, so bisection on "fits, or is still rising" finds its upper root if it has one.
    """
    while True:
        floor = s[S_HIGH_NOTCH] if s[S_HIGH_NOTCH] < top else s[S_LOW_NOTCH] if s[S_LOW_NOTCH] < top else 0
        low = floor
        high = top
        low_margin = -1 if floor else 0  # negative until `low` is known to fit; a share of 0 always does
        high_margin = -1
        share = top
        while True:
            port_x = s[S_PORT_BASE] + part(s[S_PORT_GAIN], share)
            stbd_x = s[S_STBD_BASE] + part(s[S_STBD_GAIN], share)
            port_room = capacity(c, port_x, SLACK)
            stbd_room = capacity(c, stbd_x, SLACK)
            margin = port_room + stbd_room + 1 - part(s[S_SIDE], share)
            if margin >= 0:
                low = share
                low_margin = margin
            elif low_margin >= 0 or share == top:  # at `top` the slope may be that of the piece above
                high = share
                high_margin = margin
            else:
                port_growth = _growth(c, port_x, port_room, s[S_PORT_GAIN])
                stbd_growth = _growth(c, stbd_x, stbd_room, s[S_STBD_GAIN])
                slope = port_growth + stbd_growth - (s[S_SIDE] >> 2)
                if slope > 0:
                    low = share
                else:
                    high = share
                    high_margin = margin
                slope = size(slope) + 2
                if slope < 65536 and margin + ((slope * (high - low)) >> 12) < -2:
                    break  # even the tangent does not reach zero
            if high - low <= (_CLOSE if low_margin >= 0 else _CLOSEST):
                break
            share = (low + high) >> 1
        if low_margin >= 0:  # the chord lies under a concave margin, so its root fits
            return low + (high - low) * low_margin // (low_margin - high_margin)
        top = floor
