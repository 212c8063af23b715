"""CRSF and SBUS. Both carry sixteen channels of eleven bits, packed in the same way."""

import micropython
from micropython import const

from ..fixed import least
from ..layout import *
from ..viper import Callable, inline, ptr8, ptr32, text8
from .radio import read_radio, take_channels

_MOST_FRAMES = const(2)  # in a tick; a faster link has the rest passed over
_FAILSAFE = const(8)
_FAILSAFE_TICKS = const(20)


@inline
def _crc_holds(io: ptr8, crc_table: text8, at: int) -> bool:
    crc = 0
    for place in range(2, CRSF_BYTES):
        crc = crc_table[crc ^ io[at + place]]
    return not crc


@inline
def _is_framed(c: ptr32, io: ptr8, at: int) -> bool:
    """SBUS has no checksum, so every bit that is fixed is checked. SBUS2 counts in its last byte."""
    if c[C_RADIO] == CRSF:
        return io[at + 1] == CRSF_BYTES - 2 and io[at + 2] == CRSF_CHANNELS
    return io[at + SBUS_FLAGS] < 16 and (not io[at + SBUS_FLAGS + 1] or io[at + SBUS_FLAGS + 1] & 0xCF == 4)


@inline
def _take_frame(s: ptr32, c: ptr32, io: ptr8, crc_table: text8, at: int) -> bool:
    """Returns whether it was a frame."""
    if c[C_RADIO] == CRSF:
        if not _crc_holds(io, crc_table, at):
            return False
        at += 2
    elif io[at + SBUS_FLAGS] > 3:  # lost, and so stale; or failsafe, which one frame alone may be by noise
        if io[at + SBUS_FLAGS] & _FAILSAFE:
            s[S_RADIO_DEBT] += _FAILSAFE_TICKS
        return True
    for place in range(CHANNEL_BYTES):
        io[IO_CHANNELS + place] = io[at + 1 + place]
    take_channels(s, c, io)
    return True


@micropython.viper
def _read_frames(s: ptr32, c: ptr32, io: ptr8, crc_table: text8) -> None:
    """Takes this tick's bytes, and keeps an unfinished frame for the next. A silent tick ends any frame."""
    s[S_RADIO_QUIET] = 0 if s[S_RADIO_IN] else least(s[S_RADIO_QUIET] + 1, NEVER)
    at = IO_RADIO_IN - s[S_RADIO_KEPT] if s[S_RADIO_IN] else IO_RADIO_IN
    end = IO_RADIO_IN + s[S_RADIO_IN]
    frame_bytes = CRSF_BYTES if c[C_RADIO] == CRSF else SBUS_BYTES
    first = c[C_RADIO]
    tries = _MOST_FRAMES
    while at + frame_bytes <= end:
        if io[at] == first:
            taken = _is_framed(c, io, at)
            if taken and tries:
                tries -= 1
                taken = _take_frame(s, c, io, crc_table, at)
            if taken:
                at += frame_bytes - 1
        at += 1
    s[S_RADIO_KEPT] = end - at
    while at < end:
        io[IO_RADIO_IN - (end - at)] = io[at]
        at += 1


def open_radio(s: ptr32, c: ptr32, io: ptr8) -> "Callable[[], int]":
    """The radio's part of a tick, which returns the switches."""
    s[S_HAS_RADIO], s[S_RADIO_DEBT], s[S_RADIO_QUIET] = 1, RADIO_LOST_TICKS, NEVER
    read_radio(s, c)  # which centres the sticks: a frame may come in the first tick

    def tick() -> int:
        _read_frames(s, c, io, CRSF_CRC)
        return read_radio(s, c)

    return tick
