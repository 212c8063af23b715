"""NMEA 0183: speed in from VBW, VHW, RMC and VTG; the nozzle angles out as RSA."""

import micropython
from micropython import const

from .fixed import size
from .layout import *
from .viper import inline, ptr8, ptr32

_DOLLAR = const(0x24)
_STAR = const(0x2A)
_PLUS = const(0x2B)
_COMMA = const(0x2C)
_MINUS = const(0x2D)
_POINT = const(0x2E)
_ZERO = const(0x30)
_A = const(0x41)
_N = const(0x4E)
_P = const(0x50)
_VBW = const(0x564257)
_VHW = const(0x564857)
_RMC = const(0x524D43)
_VTG = const(0x565447)

_NO_NUMBER = const(1 << 24)
_TOP_SPEED = const(50_100)  # mm/s
_PREFER_TICKS = const(600)  # how long a better source shuts out a worse one
_RSA_TICKS = const(40)


@inline
def _field(io: ptr8, number: int) -> int:
    """Where a field starts."""
    return IO_LINE + io[IO_FIELDS + number]


@micropython.viper
def _thousandths(io: ptr8, at: int) -> int:
    """The decimal number under 1000 that fills the field at `at`, or _NO_NUMBER."""
    sign = io[at]
    if sign == _MINUS or sign == _PLUS:
        at += 1
    value = 0
    digits = 0
    place = -1  # the worth of the next digit after the point; negative before it
    while io[at] != _COMMA and io[at] != _STAR:
        digit = io[at] - _ZERO
        if io[at] == _POINT and place < 0:
            place = 100
        elif digit < 0 or digit > 9 or (value >= 100_000 and place < 0):
            return _NO_NUMBER
        elif place < 0:
            value = value * 10 + digit * 1000
            digits = 1
        else:
            value += digit * place
            place = 10 if place == 100 else 1 if place == 10 else 0
            digits = 1
        at += 1
    if not digits:
        return _NO_NUMBER
    return -value if sign == _MINUS else value


@inline
def _checked_fields(io: ptr8, length: int) -> int:
    """Notes where each field starts, missing ones at the star. Returns whether the checksum is right."""
    checksum = 0
    fields = 1
    at = 0
    while at < length and io[IO_LINE + at] != _STAR:
        checksum ^= io[IO_LINE + at]
        if io[IO_LINE + at] == _COMMA and fields < LINE_FIELDS:
            io[IO_FIELDS + fields] = at + 1
            fields += 1
        at += 1
    while fields < LINE_FIELDS:
        io[IO_FIELDS + fields] = at
        fields += 1
    given = 0 if length - at == 2 or length - at == 3 else -1  # some talkers drop a leading zero
    while given >= 0 and at + 1 < length:
        at += 1
        digit = io[IO_LINE + at]
        if digit >= _ZERO and digit <= _ZERO + 9:
            given = given * 16 + digit - _ZERO
        elif (digit & 0xDF) >= _A and (digit & 0xDF) <= _A + 5:
            given = given * 16 + (digit & 0xDF) - _A + 10
        else:
            given = -1
    return int(given == checksum)


@micropython.viper
def _take_sentence(s: ptr32, io: ptr8, length: int) -> None:
    """Takes the speed from a line, which is without its dollar and its line end."""
    if io[IO_LINE] == _P:  # $PGRMC is a maker's own sentence, not an RMC
        return
    name = (io[IO_LINE + 2] << 16) | (io[IO_LINE + 3] << 8) | io[IO_LINE + 4]
    if name != _VBW and name != _VHW and name != _RMC and name != _VTG:
        return
    sound = _checked_fields(io, length)
    if not sound or io[IO_FIELDS + 1] != 6:
        return
    rank = SIGNED_WATER if name == _VBW else WATER if name == _VHW else GROUND
    if name == _VBW and io[_field(io, 3)] != _A:
        return
    if name == _RMC and (io[_field(io, 2)] != _A or io[_field(io, 12)] == _N):
        return
    if name == _VTG and io[_field(io, 9)] == _N:
        return
    at = _field(io, 1 if name == _VBW else 7 if name == _RMC else 5)
    knots = int(_thousandths(io, at))
    if knots != _NO_NUMBER:
        speed = (knots * 463 + 450) // 900  # under 10⁶ × 463
    elif name == _VHW or name == _VTG:
        at = _field(io, 7)
        speed = (int(_thousandths(io, at)) * 5 + 9) // 18  # from km/h; _NO_NUMBER stays too fast
    else:
        return
    if size(speed) > _TOP_SPEED or (rank == GROUND and io[at] == _MINUS):
        return
    if rank >= s[S_HEARD_RANK] or s[S_HEARD_AGE] >= _PREFER_TICKS:
        s[S_HEARD] = speed
        s[S_HEARD_RANK] = rank
        s[S_HEARD_AGE] = 0


@micropython.viper
def read_nmea(s: ptr32, io: ptr8) -> None:
    """Gathers this tick's bytes into lines. S_LINE_SIZE is -1 while waiting for a dollar."""
    length = s[S_LINE_SIZE]
    at = IO_NMEA_IN
    end = at + s[S_NMEA_IN]
    while at < end:
        byte = io[at]
        if byte == _DOLLAR:
            length = 0
        elif length >= 0:
            if byte == 13 or byte == 10:
                if length > 7:
                    _take_sentence(s, io, length)
                length = -1
            elif length < LINE_BYTES:
                io[IO_LINE + length] = byte
                length += 1
            else:
                length = -1
        at += 1
    s[S_LINE_SIZE] = length


@inline
def _hex(nibble: int) -> int:
    return _ZERO + nibble if nibble < 10 else _A - 10 + nibble


@micropython.viper
def write_rsa(s: ptr32, io: ptr8) -> None:
    """Fills in RSA_TEMPLATE: starboard first, and positive turns the bow to starboard."""
    s[S_NMEA_OUT] = 0
    s[S_RSA_WAIT] -= 1
    if s[S_RSA_WAIT] > 0:
        return
    s[S_RSA_WAIT] = _RSA_TICKS
    at = IO_NMEA_OUT + 7
    jet = STBD
    while jet >= PORT:
        angle = s[S_JET + jet + ANGLE]
        tenths = (size(angle) * 1800 + FINE // 2) >> 20  # 2²⁰ × 1800
        io[at] = _MINUS if angle > 0 and tenths else _ZERO
        io[at + 1] = _ZERO + tenths // 1000
        io[at + 2] = _ZERO + tenths // 100 % 10
        io[at + 3] = _ZERO + tenths // 10 % 10
        io[at + 5] = _ZERO + tenths % 10
        at += 9
        jet -= STBD
    checksum = 0
    at = IO_NMEA_OUT + 1
    while io[at] != _STAR:
        checksum ^= io[at]
        at += 1
    io[at + 1] = _hex(checksum >> 4)
    io[at + 2] = _hex(checksum & 15)
    s[S_NMEA_OUT] = at + 5 - IO_NMEA_OUT
