"""MAVLink 1 and 2: MANUAL_CONTROL in; HEARTBEAT and STATUSTEXT out."""

import micropython
from micropython import const

from .fixed import crc_step, least, most, signed, size
from .layout import *
from .viper import inline, ptr8, ptr32, text8

_V1 = const(0xFE)
_V2 = const(0xFD)
_SIGNATURE_BYTES = const(13)
# Each message's number, and the byte that its definition adds to the CRC.
_MANUAL_CONTROL = const(69)
_MANUAL_CONTROL_SEED = const(243)
_HEARTBEAT = const(0)
_HEARTBEAT_SEED = const(50)
_STATUSTEXT = const(253)
_STATUSTEXT_SEED = const(83)

_LARGEST_AXIS = const(1100)  # a little over 1000 is rounding; anything more, 32767 included, is no command
_GAP_TICKS = const(1)  # a longer silence ends any frame


@micropython.viper
def _checksum(io: ptr8, start: int, end: int, seed: int) -> int:
    """The CRC of a frame's bytes, and then of its message's seed."""
    crc = 0xFFFF
    while start - end:
        crc = crc_step(crc, io[start])
        start += 1
    crc = crc_step(crc, seed)
    return crc


@inline
def _int16(io: ptr8, at: int) -> int:
    return ((io[at] | (io[at + 1] << 8)) ^ 0x8000) - 0x8000


@inline
def _command(thousandths: int) -> int:
    amount = least(size(thousandths), 1000)
    return signed((amount << 15) // 1000, thousandths)


@inline
def _take_order(s: ptr32, io: ptr8, start: int) -> int:
    """Takes x, y and r from a payload, if they make a valid command. Returns the age of the last that did."""
    x = _int16(io, start)
    y = _int16(io, start + 2)
    r = _int16(io, start + 6)
    age = s[S_ORDER_AGE]
    if size(x) <= _LARGEST_AXIS and size(y) <= _LARGEST_AXIS and size(r) <= _LARGEST_AXIS:
        s[S_ORDER] = _command(x)
        s[S_ORDER + 1] = _command(y)
        s[S_ORDER + 2] = _command(r)
        age = 0
    return age


@micropython.viper
def read_mavlink(s: ptr32, c: ptr32, io: ptr8) -> None:
    """Takes this tick's bytes.

    Another message cannot be checked without its definition, so its length is believed only where a
    frame is due: after a gap, or after another frame. Elsewhere every byte is tried as a start.
    """
    s[S_ORDER_AGE] = least(s[S_ORDER_AGE] + 1, NEVER)
    if not s[S_MAVLINK_IN]:
        if s[S_QUIET_TICKS] < _GAP_TICKS:
            s[S_QUIET_TICKS] += 1
        else:
            s[S_SKIP] = 0
            s[S_IN_STEP] = int(s[S_KEPT] == 0)
        return
    s[S_QUIET_TICKS] = 0
    at = IO_MAVLINK_IN - s[S_KEPT] + s[S_SKIP]
    end = IO_MAVLINK_IN + s[S_MAVLINK_IN]
    while at < end:
        magic = io[at]
        frame_bytes = 0
        if magic == _V1 or magic == _V2:
            payload = at + (6 if magic == _V1 else 10)
            if payload > end:
                break
            length = io[at + 1]
            tail = payload + length
            frame_bytes = tail + 2 - at
            if magic == _V1:
                sender = io[at + 3]
                wanted = io[at + 5] == _MANUAL_CONTROL and length == 11
            else:
                sender = io[at + 5]
                number = io[at + 7] | (io[at + 8] << 8) | (io[at + 9] << 16)
                wanted = number == _MANUAL_CONTROL and length <= COMMAND_BYTES and io[at + 2] <= 1
                if io[at + 2] & 1:
                    frame_bytes += _SIGNATURE_BYTES
            if wanted:
                if tail + 2 > end:
                    break
                crc = int(_checksum(io, at + 1, tail, _MANUAL_CONTROL_SEED))
                if crc != io[tail] | (io[tail + 1] << 8):
                    frame_bytes = 0
                elif sender == c[C_SENDER_ID] or not c[C_SENDER_ID]:
                    s[S_MAVLINK_2] = _V1 - magic
                    if length > 10 and io[payload + 10] == c[C_SYSTEM_ID]:  # version 2 drops a target of 0
                        s[S_ORDER_AGE] = _take_order(s, io, payload)
            elif not s[S_IN_STEP]:
                frame_bytes = 0
        s[S_IN_STEP] = frame_bytes
        at += frame_bytes if frame_bytes else 1
    s[S_SKIP] = most(at - end, 0)
    s[S_KEPT] = most(end - at, 0)
    while at < end:
        io[IO_MAVLINK_IN - (end - at)] = io[at]
        at += 1


@micropython.viper
def build_mavlink(s: ptr32, c: ptr32, io: ptr8, messages: text8, message: int) -> int:
    """Frames one of MESSAGES, in the version that the computer speaks. Returns where it ends."""
    number, seed, length = _HEARTBEAT, _HEARTBEAT_SEED, 9
    if message < FIRST_HEARTBEAT:
        number, seed, length = _STATUSTEXT, _STATUSTEXT_SEED, 51
    extra = 2 * s[S_MAVLINK_2]  # version 2 adds two bytes of flags, and two to the message's number
    at = IO_MAVLINK_OUT + 2
    payload = IO_MAVLINK_OUT + 6 + 2 * extra
    message = message * MESSAGE_BYTES - payload
    tail = payload + length
    while at < tail:
        io[at] = messages[message + at] if at >= payload and at < payload + MESSAGE_BYTES else 0
        at += 1
    while extra and not io[tail - 1]:
        tail -= 1
    io[IO_MAVLINK_OUT] = _V1 - s[S_MAVLINK_2]
    io[IO_MAVLINK_OUT + 1] = tail - payload
    at = IO_MAVLINK_OUT + 2 + extra
    io[at] = s[S_SENT]
    io[at + 1] = c[C_SYSTEM_ID]
    io[at + 2] = 1  # MAV_COMP_ID_AUTOPILOT1
    io[at + 3] = number
    crc = int(_checksum(io, IO_MAVLINK_OUT + 1, tail, seed))
    io[tail] = crc & 255
    io[tail + 1] = crc >> 8
    s[S_SENT] = (s[S_SENT] + 1) & 255
    return tail + 2
