"""What goes out on the UARTs, and when. A tick either builds one message or hands over a piece of it."""

import micropython
from micropython import const

from .fixed import least, most
from .layout import *
from .mavlink import build_mavlink
from .nmea import build_rsa
from .viper import ptr8, ptr16, ptr32, text8

_PIECE_BYTES = const(20)  # a write costs an RP2040 about 5 µs a byte
_SEND_TICKS = const(20)  # a MAVLink message drains in this, even at 9600 baud, so a write never waits
_BEAT_TICKS = const(200)
_RSA_TICKS = const(40)


@micropython.viper
def talk(s: ptr32, c: ptr32, io: ptr8, box: ptr16, messages: text8) -> None:
    """A heartbeat each second and after each event, a text for each event, and RSA five times a second."""
    s[S_OUT_AT] += s[S_OUT_SIZE]
    s[S_OUT_SIZE] = least(s[S_OUT_END] - s[S_OUT_AT], _PIECE_BYTES)
    s[S_BEAT_WAIT] = 0 if s[S_EVENT] else s[S_BEAT_WAIT] - 1
    s[S_SEND_WAIT] = most(s[S_SEND_WAIT] - 1, 0)
    s[S_RSA_WAIT] -= 1
    if s[S_OUT_SIZE]:
        return
    told = s[S_TOLD]
    if not s[S_SEND_WAIT] and (s[S_BEAT_WAIT] <= 0 or told != box[B_NEXT_EVENT]):
        if s[S_BEAT_WAIT] <= 0:
            s[S_BEAT_WAIT] = _BEAT_TICKS
            message = FIRST_HEARTBEAT + s[S_MODE]
        else:
            s[S_TOLD] = (told + 1) & (EVENTS - 1)
            message = box[B_EVENTS + told * EVENT_WORDS + E_REASON]
        s[S_SEND_WAIT] = _SEND_TICKS
        s[S_OUT_AT] = IO_MAVLINK_OUT
        s[S_OUT_END] = int(build_mavlink(s, c, io, messages, message))
    elif s[S_RSA_WAIT] <= 0:
        s[S_RSA_WAIT] = _RSA_TICKS
        s[S_OUT_AT] = IO_NMEA_OUT
        s[S_OUT_END] = int(build_rsa(s, io))
