"""Steering by nozzle angle alone: in transit mode, with a jet switched out, and at rest."""

import micropython

from .aim import net_for, pump_for
from .fixed import along_curve, clamp, least, scale, signed, size, times
from .layout import *
from .viper import ptr32


@micropython.viper
def steer(s: ptr32, c: ptr32) -> None:
    """Sets both goals from surge and twist. Sway is ignored."""
    s[S_SHARE] = WHOLE
    s[S_LIMITED] = 0
    s[S_WEDGE_WAIT] = 0
    out = s[S_STEADY] & (PORT_OUT | STBD_OUT) if s[S_MODE] >= MANUAL else PORT_OUT | STBD_OUT
    thrust = s[S_SURGE]
    astern = s[S_COMMAND] < 0
    if c[C_KIND] == AZIMUTH:
        pump = size(thrust)
        net = ONE
    else:
        pump = pump_for(c, thrust)
        pump = clamp(pump, c[C_IDLE], ONE)
        net = net_for(c, thrust, pump)

    # `lean` is the angle of the force off the keel, positive to starboard, whichever way the thrust goes.
    # A jet on its own leans so as to push through the pivot point.
    trim = c[C_TRIM] if out == STBD_OUT else -c[C_TRIM] if out == PORT_OUT else 0
    if c[C_KIND] == SPLIT:  # it has side force even at zero thrust
        trim = scale(trim, (net << 10) // (c[C_PUMP_SIDE] + times(c[C_NET_SIDE], net)))
    elif astern:
        trim = -trim
    stop = least(c[C_MAX_ANGLE], FINE // 2)
    trim = clamp(trim, -stop, stop)
    yaw = s[S_COMMAND + 2]
    helm = along_curve(c, C_LIMIT_CURVE, s[S_SPEED])
    helm = least(helm, stop + signed(trim, yaw))
    turn = ((helm >> 4) * size(yaw)) >> 11  # 2¹⁵ × 2¹⁵
    lean = trim - signed(turn, yaw)  # the stern goes to port to swing the bow to starboard

    angle = lean
    if astern and c[C_KIND] == STEERED:
        angle = -lean
    elif astern and c[C_KIND] == AZIMUTH:
        angle = signed(FINE, lean) - lean
    jet = PORT
    while jet <= STBD:
        resting = out & (STBD_OUT if jet else PORT_OUT)
        s[S_GOAL + jet + ANGLE] = 0 if resting else angle
        s[S_GOAL + jet + NET] = 0 if resting and c[C_KIND] != AZIMUTH else net << 5
        s[S_GOAL + jet + PUMP] = (c[C_IDLE] if resting else pump) << 5
        jet += STBD
