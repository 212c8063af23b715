"""Docking allocation: yaw is delivered whole, and surge and sway get the largest share that fits.

The work is done as if the sway were to starboard, and the answer is mirrored if it is not.
"""

import micropython
from micropython import const

from ..fixed import clamp, least, most, signed, size, times
from ..layout import *
from ..viper import inline, ptr32
from .envelope import largest_share, margin_at, part

_ROUNDING = const(32)  # of WHOLE; a smaller shortfall is not a limit


@inline
def couple_for(s: ptr32, side: int) -> int:
    """side × b/a: the axial force that cancels the moment of a side force. At most 20 × 2⁸ × 2¹⁷."""
    return ((s[S_ARM] >> 8) * side + (((s[S_ARM] & 255) * side) >> 8) + 128) >> 8


@inline
def _set_ray(s: ptr32, c: ptr32) -> int:
    """Returns the share at which a jet runs out of axial force. 2¹⁶ × 2¹⁴ is the largest product."""
    side = size(s[S_SWAY])
    base = signed(s[S_TWIST], s[S_SWAY])
    couple = couple_for(s, side)
    s[S_SIDE] = side
    s[S_COUPLE] = couple
    top = WHOLE
    s[S_LOW_NOTCH] = WHOLE
    for jet in range(2):
        gain = s[S_SURGE] + couple
        s[S_PORT_BASE + jet] = base
        s[S_PORT_GAIN + jet] = gain
        travel = size(gain)
        to_end = c[C_RADIUS + ((gain >> 31) & 1)] - signed(base, gain)
        if travel > to_end + SLACK:
            top = least(top, (to_end << 14) // travel)
        to_notch = signed(c[C_NOTCH] - base, gain)
        notch = (to_notch << 14) // travel if c[C_HAS_NOTCH] and to_notch > 0 and to_notch < travel else WHOLE
        s[S_HIGH_NOTCH] = most(notch, s[S_LOW_NOTCH])
        s[S_LOW_NOTCH] = least(notch, s[S_LOW_NOTCH])
        base = -base
        couple = -couple
    return top


@inline
def _first_gap(s: ptr32, c: ptr32, top: int) -> int:
    """The lowest notch below `top` at which the demand does not fit, or 0. Every gap holds a notch."""
    gap = 0
    at = S_LOW_NOTCH
    while at <= S_HIGH_NOTCH and not gap:
        if s[at] < top and int(margin_at(s, c, s[at], SLACK)) < 0:
            gap = s[at]
        at += 1
    return gap


@inline
def _far_share(s: ptr32, c: ptr32, gap: int, top: int) -> int:
    """The share beyond the wedge, or -1. From the near side it must fit well, so a wobble does not cross."""
    if s[S_WEDGE_SIDE] == NEAR_SIDE:
        s[S_SPARE] = least(c[C_WEDGE_CLEAR], times(size(s[S_TWIST]), c[C_SLOPE]))
    share = int(largest_share(s, c, gap, top))
    s[S_SPARE] = 0
    return share


@micropython.viper
def allocate(s: ptr32, c: ptr32) -> None:
    """Sets each jet's force for a demand that is within full scale on every axis."""
    top = _set_ray(s, c)
    gap = _first_gap(s, c, top)
    share = -1
    side = 0
    if gap:  # the wedge lies across the ray
        share = _far_share(s, c, gap, top)
        side = NEAR_SIDE if share < 0 else FAR_SIDE
    if share < 0:
        share = int(largest_share(s, c, 0, gap if gap else top))
    s[S_WEDGE_SIDE] = side
    s[S_LIMITED] = int(share < WHOLE - _ROUNDING)
    deliver(s, c, share)


@inline
def _preferred_port_side(s: ptr32, c: ptr32, side: int, share: int) -> int:
    """A classical pattern's split. It swaps with the jet that leads, across a band, so as not to jump."""
    band = (((s[S_COUPLE] >> 2) * (share >> 2)) >> 12) + 1  # 2¹⁹ × 2¹²
    lead = clamp((s[S_PORT_X] - s[S_STBD_X]) * c[C_LEAN], -band, band)
    return (side * (((lead + band) << 9) // band)) >> 10  # 2¹⁶ × 2¹⁰


@inline
def deliver(s: ptr32, c: ptr32, share: int) -> None:
    """Splits the side force between the jets."""
    s[S_SHARE], s[S_LEAST_PUMP] = share, c[C_STATION_PUMP if s[S_HOLD] == STATION_KEEPING else C_DOCKING]
    # Near full thrust, one unit of axial force is half a degree, so the slack is drawn on only at need.
    if int(margin_at(s, c, share, -1)) < 1:
        margin_at(s, c, share, SLACK + 1)
    port_room = s[S_PORT_ROOM]
    stbd_room = s[S_STBD_ROOM]
    side = part(s[S_SIDE], share)  # if rounding leaves it a unit or two over, `aim` comes as near as it can
    if c[C_BY_ROOM]:
        port_y = (side * (port_room >> 1)) // ((port_room >> 1) + (stbd_room >> 1) + 1)  # 2¹⁶ × 2¹⁴
    else:
        port_y = _preferred_port_side(s, c, side, share)
    port_y = clamp(port_y, side - stbd_room, port_room)
    sway = s[S_SWAY]
    port = STBD if sway < 0 else PORT
    s[S_FORCE_X + port] = s[S_PORT_X]
    s[S_FORCE_Y + port] = signed(port_y, sway)
    s[S_FORCE_X + STBD - port] = s[S_STBD_X]
    s[S_FORCE_Y + STBD - port] = signed(side - port_y, sway)
