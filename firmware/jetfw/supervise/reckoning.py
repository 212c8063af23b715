"""The boat's speed from her thrust, since the last reading if there has been one. It needs a [hull]."""

import micropython
from micropython import const

from ..fixed import along_curve, clamp, root, signed, size, times
from ..layout import *
from ..tables import sine_of
from ..viper import ptr32

_TOP = const(50_000 << 8)


@micropython.viper
def reckon_speed(s: ptr32, c: ptr32) -> None:
    """The jets drive her on; the hull and the water that the intakes take aboard hold her back."""
    thrust = 0
    for jet in BOTH_JETS:
        along = times(s[S_JET + jet + PUMP] >> 5, s[S_JET + jet + NET] >> 5)
        thrust += times(along, int(sine_of(c, s[S_JET + jet + ANGLE] + FINE // 2)))
    rpm = root(c, (s[S_JET + PORT + PUMP] + s[S_JET + STBD + PUMP]) << 9)
    reckoned = s[S_RECKONED]
    speed = size(reckoned) >> 8
    drag = along_curve(c, C_DRAG_CURVE, speed) + (
        (times(speed, rpm) * c[C_INTAKE_DRAG] + 2048) >> 12
    )  # 2¹⁶ × 2¹⁵
    reckoned += times(thrust >> 1, c[C_ACCELERATION]) - signed(drag, reckoned)  # 2¹⁵ × 40,000
    s[S_RECKONED] = clamp(reckoned, -_TOP, _TOP)
