"""Steering by nozzle angle alone: in transit mode, with a jet switched out, and at rest.

Both jets get the same force. Its size is the throttle's, and its angle the twist's share of the nozzle limit;
but a twist always gets some side force, and the thrust that this takes. Forces are in ONE.
"""

import micropython
from micropython import const

from ..fixed import along_curve, clamp, least, most, signed, size, times
from ..layout import *
from ..tables import root_of, sine_of
from ..viper import inline, ptr32

_LEAST_YAW = const(27 * ONE // 100)  # of full scale, for a full twist
_MORE_YAW_ASTERN = const(16 * ONE // 100)
_LEAST_TANGENT = const(ONE // 32)
_MOST_UNASKED = const(28 * ONE // 100)  # of full surge, ahead or astern


@inline
def over_arm(force: int, arm: int) -> int:
    """The side force whose moment is that of this axial force at one jet: a/2b of it, up to ONE."""
    return least((force << 14) // (arm >> 1), ONE)  # 2¹⁵ × 2¹⁴


@inline
def _least_side_force(s: ptr32, c: ptr32, alone: int) -> int:
    """For each jet that runs, so that a twist always steers."""
    yaw = _LEAST_YAW + times(_MORE_YAW_ASTERN, most(-s[S_COMMAND + SURGE], 0))
    couple = times(times(yaw, size(s[S_COMMAND + YAW])), c[C_ETA]) << alone
    return over_arm(couple, least(s[S_ARM], c[C_ARM]))


@inline
def _thrust_to_steer(s: ptr32, c: ptr32, thrust: int, side: int, tangent: int, alone: int) -> int:
    """The axial force that gives `side` at a slope of `tangent`, as far as may be given unasked."""
    full = c[C_ETA] if s[S_COMMAND + SURGE] < 0 else ONE
    unasked = times(_MOST_UNASKED, full) << alone
    return least((side << 15) // tangent, least(thrust + unasked, full))


@inline
def _lone_thrust(s: ptr32, c: ptr32, along: int, side: int, offset: int) -> int:
    """A jet that has side force without thrust gives up thrust, so as to turn against its own offset."""
    if c[C_MAX_ANGLE] == FINE:
        return along - times(times(along, offset), times(offset, least(side, ONE)))
    excess = offset - signed(c[C_SLOPE], s[S_COMMAND + SURGE])
    spare = most(c[C_SIDE_BASE] - side, c[C_SIDE_BASE] >> 2)
    if spare and (along * (excess >> 1)) >> 14 > spare:
        return (spare << 15) // excess
    return along


@inline
def _less_intake_drag(s: ptr32, c: ptr32, along: int) -> int:
    """Under way, the water that a jet takes aboard cancels some of its thrust, and so of its turning."""
    full = c[C_ETA] if s[S_COMMAND + SURGE] < 0 else ONE
    rpm = int(root_of(c, least((along << 15) // full, ONE - 1) << 15))
    more_rpm = most(rpm - int(root_of(c, c[C_IDLE] << 15)), 0)
    with_her = most(signed(s[S_RECKONED], s[S_COMMAND + SURGE]), 0) >> 8
    drag = times(least((with_her * c[C_INTAKE_THRUST]) >> 8, ONE), more_rpm)  # 50,000 × 2¹⁵
    return most(along - drag, 0)


@inline
def _lone_force(s: ptr32, c: ptr32, thrust: int, side: int, floor: int) -> "tuple[int, int]":
    """One jet pushes through the present pivot point, and steers about that line by more than it leans."""
    way = s[S_COMMAND + SURGE]
    yaw = s[S_COMMAND + YAW]
    offset = over_arm(ONE, s[S_ARM])
    hand = 1 if s[S_JETS_OUT] & STBD_OUT else -1
    against = (hand ^ way ^ yaw) < 0  # whether this is the twist that the jet's own offset works against
    side = most(most(2 * side, floor), times(times(thrust, offset), 3 * size(yaw) >> 1))
    tangent = c[C_HARD_OVER] - against * offset
    along = thrust
    if tangent > _LEAST_TANGENT:  # or more thrust would only turn her the wrong way
        along = most(thrust, _thrust_to_steer(s, c, thrust, most(floor - c[C_SIDE_BASE], 0), tangent, 1))
    along = _lone_thrust(s, c, along, against * side, offset)
    trim = times(_less_intake_drag(s, c, along), offset)
    return along, signed(trim, hand ^ way) - signed(side, yaw)


@inline
def _within_stops(c: ptr32, x: int, y: int) -> int:
    if c[C_MAX_ANGLE] == FINE:
        return y
    return signed(least(size(y), c[C_SIDE_BASE] + times(x, c[C_SLOPE + int(x < 0)])), y)  # 2¹⁵ × 1.8 × 2¹⁵


@inline
def _within_full_thrust(c: ptr32, x: int, y: int) -> "tuple[int, int]":
    """y may be up to 3 × ONE."""
    full = c[C_ETA] if x < 0 else ONE
    thrust = 4 * int(root_of(c, (x >> 2) * (x >> 2) + (y >> 2) * (y >> 2)))
    if thrust <= full + 8:
        return x, y
    return x * full // thrust, signed((size(y) >> 1) * full // (thrust >> 1), y)


@micropython.viper
def steer(s: ptr32, c: ptr32) -> None:
    """Sets each jet's force from surge and twist. Sway is ignored."""
    way = s[S_COMMAND + SURGE]
    yaw = s[S_COMMAND + YAW]
    out = s[S_JETS_OUT]
    thrust = times(size(way), c[C_ETA]) if way < 0 else way
    limit = along_curve(c, C_LIMIT_CURVE, s[S_SPEED])
    angle = ((limit >> 4) * size(yaw)) >> 11  # 2¹⁵ × 2¹⁵
    side = times(thrust, int(sine_of(c, angle)))
    floor = _least_side_force(s, c, int(out != 0))
    if out:
        along, side = _lone_force(s, c, thrust, side, floor)
    else:
        side = most(side, floor)
        tangent = (int(sine_of(c, limit)) << 15) // int(sine_of(c, FINE // 2 - limit))
        along = most(
            times(thrust, int(sine_of(c, FINE // 2 - angle))),
            _thrust_to_steer(s, c, thrust, side, tangent, 0),
        )
        side = -signed(side, yaw)  # the stern goes to port to swing the bow to starboard
    along = clamp(signed(along, way) + s[S_ALLOW_X], -c[C_ETA], ONE)
    x, y = _within_full_thrust(c, along, _within_stops(c, along, side + s[S_ALLOW_Y]))
    for jet in BOTH_JETS:
        running = 0 if out & (STBD_OUT if jet else PORT_OUT) else 1
        s[S_FORCE_X + jet] = running * x
        s[S_FORCE_Y + jet] = running * y
    s[S_SHARE], s[S_LIMITED], s[S_WEDGE_SIDE], s[S_BIAS_TICKS] = WHOLE, 0, 0, 0
    s[S_LEAST_PUMP] = c[C_IDLE]
