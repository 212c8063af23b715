"""Docking allocation: yaw is delivered whole, and surge and sway get the largest share that fits."""

import micropython
from micropython import const

from .aim import aim
from .envelope import capacity, largest_share, margin_at, part
from .fixed import clamp, least, most, size, times
from .layout import *
from .viper import inline, ptr32

_WEDGE_TICKS = const(200)
_ROUNDING = const(32)  # of WHOLE; a smaller shortfall is not a limit


@inline
def _couple(s: ptr32, side: int) -> int:
    """side × b/a: the axial force that cancels the moment of a side force. At most 38 × 2⁸ × 2¹⁷."""
    return ((s[S_ARM] >> 8) * side + (((s[S_ARM] & 255) * side) >> 8) + 128) >> 8


@inline
def _reach(c: ptr32, base: int, gain: int, top: int) -> int:
    """`top`, lowered to the share at which a jet runs out of thrust. 2¹⁶ × 2¹⁴ is the largest product."""
    x = base + part(gain, top)
    if x > ONE + SLACK:
        top = ((ONE - base) << 14) // gain
    elif x < -c[C_ETA] - SLACK:
        top = ((c[C_ETA] + base) << 14) // -gain
    return top


@inline
def _notch(c: ptr32, base: int, gain: int) -> int:
    """The share at which a jet's axial force passes the notch in s(x), or WHOLE if it does not."""
    distance = c[C_NOTCH] - base
    share = WHOLE
    if c[C_HAS_NOTCH] and distance != 0 and (distance ^ gain) >= 0 and size(distance) < size(gain):
        share = (size(distance) << 14) // size(gain)
    return share


@micropython.viper
def demand_from_command(s: ptr32, c: ptr32) -> None:
    """Full stick is full scale. C_FULL_SWAY is at most 2 × FINE, and is split to keep the product small."""
    surge = s[S_COMMAND]
    s[S_SURGE] = times(surge, c[C_ETA]) if surge < 0 else surge
    sway = size(s[S_COMMAND + 1])
    sway = (sway * (c[C_FULL_SWAY] >> 8) + ((sway * (c[C_FULL_SWAY] & 255)) >> 8) + 2048) >> 12
    s[S_SWAY] = -sway if s[S_COMMAND + 1] < 0 else sway
    twist = times(size(s[S_COMMAND + 2]), c[C_ETA])
    s[S_TWIST] = -twist if s[S_COMMAND + 2] < 0 else twist


@micropython.viper
def allocate(s: ptr32, c: ptr32) -> None:
    """Sets the goals for a demand that is within full scale on every axis."""
    side = size(s[S_SWAY])
    twist = -s[S_TWIST] if s[S_SWAY] < 0 else s[S_TWIST]
    couple = _couple(s, side)
    port_gain = s[S_SURGE] + couple
    stbd_gain = s[S_SURGE] - couple
    s[S_PORT_BASE] = twist
    s[S_STBD_BASE] = -twist
    s[S_PORT_GAIN] = port_gain
    s[S_STBD_GAIN] = stbd_gain
    s[S_SIDE] = side
    s[S_COUPLE] = couple
    port_notch = _notch(c, twist, port_gain)
    stbd_notch = _notch(c, -twist, stbd_gain)
    s[S_LOW_NOTCH] = least(port_notch, stbd_notch)
    s[S_HIGH_NOTCH] = most(port_notch, stbd_notch)

    top = _reach(c, twist, port_gain, WHOLE)
    top = _reach(c, -twist, stbd_gain, top)
    share = int(largest_share(s, c, top))

    # Hysteresis. After the wedge has held the answer back, the far side must fit for a second, or fit well.
    wait = s[S_WEDGE_WAIT]
    s[S_WEDGE_WAIT] = 0
    if wait or share < top - _ROUNDING:
        gap = s[S_LOW_NOTCH]
        if gap < share and int(margin_at(s, c, gap)) >= 0:
            gap = s[S_HIGH_NOTCH]
            if gap < share and int(margin_at(s, c, gap)) >= 0:
                gap = WHOLE
        if gap >= share:
            if share < top - _ROUNDING:
                s[S_WEDGE_WAIT] = _WEDGE_TICKS
        elif wait > 1 and (share < top or int(margin_at(s, c, top)) < c[C_WEDGE_CLEAR]):
            share = int(largest_share(s, c, gap))
            s[S_WEDGE_WAIT] = wait - 1
    s[S_LIMITED] = 1 if share < WHOLE - _ROUNDING else 0
    _deliver(s, c, share)


@micropython.viper
def settle(s: ptr32, c: ptr32) -> None:
    """The answer to any demand up to 4 × ONE (twist: 128 × ONE), with no memory of the one before."""
    side = size(s[S_SWAY])
    couple = _couple(s, side)
    twist = (-s[S_TWIST] if s[S_SWAY] < 0 else s[S_TWIST]) + couple
    s[S_WEDGE_WAIT] = 0
    s[S_LIMITED] = 0
    eta = c[C_ETA]
    if s[S_SURGE] + size(twist) <= ONE + SLACK and s[S_SURGE] - size(twist) >= -eta - SLACK:
        s[S_PORT_BASE] = s[S_SURGE] + twist
        s[S_STBD_BASE] = s[S_SURGE] - twist
        s[S_PORT_GAIN] = 0
        s[S_STBD_GAIN] = 0
        s[S_SIDE] = least(side, 3 * ONE)
        s[S_COUPLE] = couple
        if int(margin_at(s, c, WHOLE)) >= 0:
            _deliver(s, c, WHOLE)
            return
    cut = 0
    at = S_SURGE
    while at <= S_TWIST:
        high = ONE if at == S_SURGE else (c[C_FULL_SWAY] + 16) >> 5 if at == S_SWAY else eta
        low = -eta if at == S_SURGE else -high
        asked = s[at]
        s[at] = clamp(asked, low, high)
        if size(asked - s[at]) > (size(asked) >> 9) + 1:
            cut = 1
        at += 1
    allocate(s, c)
    s[S_LIMITED] |= cut


@inline
def _preferred_port_side(s: ptr32, c: ptr32, side: int, lead: int, share: int) -> int:
    """A classical pattern's split. `lead` is port's axial force less starboard's.

    The split swaps with the jet that leads, across a narrow band so that it does not jump.
    """
    port_side = side >> 1
    if c[C_PATTERN] != SYMMETRIC:
        band = (part(s[S_COUPLE] >> 2, share) if share < WHOLE else s[S_COUPLE] >> 2) + 1
        if c[C_PATTERN] == AHEAD_STRAIGHT:
            lead = -lead
        port_side = (side * (((clamp(lead, -band, band) + band) << 9) // band)) >> 10  # 2¹⁶ × 2¹⁰
    return port_side


@micropython.viper
def _deliver(s: ptr32, c: ptr32, share: int) -> None:
    """Splits the side force between the jets, and aims each."""
    s[S_SHARE] = share
    astern = -c[C_ETA]
    port_x = s[S_PORT_BASE] + part(s[S_PORT_GAIN], share)
    port_x = clamp(port_x, astern, ONE)
    stbd_x = s[S_STBD_BASE] + part(s[S_STBD_GAIN], share)
    stbd_x = clamp(stbd_x, astern, ONE)
    side = part(s[S_SIDE], share)
    slack = 0
    while True:  # draw on the slack only if it is needed: near full thrust a little of it is a degree
        port_room = capacity(c, port_x, slack)
        stbd_room = capacity(c, stbd_x, slack)
        if slack or port_room + stbd_room >= side:
            break
        slack = SLACK
    side = least(side, port_room + stbd_room)
    if c[C_PATTERN] == BEST:
        port_y = (side * (port_room >> 1)) // ((port_room >> 1) + (stbd_room >> 1) + 1)  # 2¹⁶ × 2¹⁴
    else:
        port_y = _preferred_port_side(s, c, side, port_x - stbd_x, share)
    port_y = clamp(port_y, side - stbd_room, port_room)

    mirrored = s[S_SWAY] < 0
    s[S_X] = port_x
    s[S_Y] = -port_y if mirrored else port_y
    aim(s, c, STBD if mirrored else PORT)
    s[S_X] = stbd_x
    s[S_Y] = port_y - side if mirrored else side - port_y
    aim(s, c, PORT if mirrored else STBD)
