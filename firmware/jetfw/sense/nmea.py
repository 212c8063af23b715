"""NMEA 0183: speed from VBW, VHW, RMC and VTG."""

import micropython
from micropython import const

from ..fixed import least, size
from ..layout import *
from ..viper import Callable, inline, ptr8, ptr32, text8
from .sources import take_speed, weigh_sources

_TOP_SPEED = const(50_100)  # mm/s


@inline
def field(io: ptr8, number: int) -> int:
    """Where a field starts."""
    return IO_LINE + io[IO_FIELDS + number]


@inline
def name_at(text: text8, at: int) -> int:
    return (text[at] << 16) | (text[at + 1] << 8) | text[at + 2]


@micropython.viper
def thousandths(io: ptr8, at: int) -> int:
    """The decimal number under 1000 that fills the field at `at`, or NO_NUMBER."""
    sign = io[at]
    if sign == MINUS or sign == PLUS:
        at += 1
    value = 0
    digits = 0
    place = -1  # the worth of the next digit after the point; negative before it
    while io[at] != COMMA and io[at] != STAR:
        digit = io[at] - ZERO
        if io[at] == POINT and place < 0:
            place = 100
        elif digit < 0 or digit > 9 or (value >= 100_000 and place < 0):
            return NO_NUMBER
        elif place < 0:
            value = value * 10 + digit * 1000
            digits = 1
        else:
            value += digit * place
            place = (place * 205) >> 11  # a tenth
            digits = 1
        at += 1
    if not digits:
        return NO_NUMBER
    return -value if sign == MINUS else value


@inline
def _checked_fields(io: ptr8, length: int) -> int:
    """Notes where each field starts, missing ones at the star. Returns whether the checksum is right."""
    checksum = 0
    fields = 1
    at = 0
    while at < length and io[IO_LINE + at] != STAR:
        checksum ^= io[IO_LINE + at]
        if io[IO_LINE + at] == COMMA and fields < LINE_FIELDS:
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
        if digit >= ZERO and digit <= ZERO + 9:
            given = given * 16 + digit - ZERO
        elif (digit & 0xDF) >= LETTER_A and (digit & 0xDF) <= LETTER_A + 5:
            given = given * 16 + (digit & 0xDF) - LETTER_A + 10
        else:
            given = -1
    return int(given == checksum)


@inline
def _is_not_measured(mode: int) -> bool:
    """Not valid, put in by hand, or simulated."""
    return mode == LETTER_N or mode == LETTER_M or mode == LETTER_S


@inline
def _take_sentence(
    s: ptr32, io: ptr8, sentences: text8, length: int, listener: "Callable[[], None] | None"
) -> None:
    """Takes the speed from a line, which is without its dollar and its line end.

    `listener` is called for every sound line, once its fields have been found.
    """
    row = 0
    while row != SENTENCES_BYTES and name_at(sentences, row) != name_at(io, IO_LINE + 2):
        row += SENTENCE_BYTES
    if row == SENTENCES_BYTES and not listener:
        return
    sound = _checked_fields(io, length)
    if not sound or io[IO_FIELDS + 1] != 6 or io[IO_LINE] == LETTER_P:  # $PGRMC is a maker's own, not an RMC
        return
    if listener:
        listener()
    if row == SENTENCES_BYTES:
        return
    status = sentences[row + SENTENCE_STATUS]
    mode = sentences[row + SENTENCE_MODE]
    if (status and io[field(io, status)] != LETTER_A) or (mode and _is_not_measured(io[field(io, mode)])):
        return
    at = field(io, sentences[row + SENTENCE_KNOTS])
    value = int(thousandths(io, at))
    metres = 1852
    if value == NO_NUMBER and sentences[row + SENTENCE_KMH]:
        at = field(io, sentences[row + SENTENCE_KMH])
        value = int(thousandths(io, at))
        metres = 1000
    speed = (value * (metres >> 2) + 450) // 900  # 2²⁰ × 463; NO_NUMBER comes out too fast
    rank = sentences[row + SENTENCE_RANK]
    if size(speed) > _TOP_SPEED or (rank == GROUND and io[at] == MINUS):
        return
    take_speed(s, (row << 16) | (io[IO_LINE] << 8) | io[IO_LINE + 1] | (1 << 24), rank, speed)


@micropython.viper
def read_nmea(s: ptr32, io: ptr8, sentences: text8, listener: "Callable[[], None] | None") -> None:
    """Gathers this tick's bytes into lines. S_LINE_SIZE is -1 while waiting for a dollar."""
    s[S_SILENT_TICKS] = 0 if s[S_NMEA_IN] else least(s[S_SILENT_TICKS] + 1, STALE_TICKS)
    s[S_USELESS_TICKS] = 0 if s[S_SILENT_TICKS] == STALE_TICKS else least(s[S_USELESS_TICKS] + 1, NEVER)
    s[S_JUMPED] = 0
    length = s[S_LINE_SIZE]
    at = IO_NMEA_IN
    end = at + s[S_NMEA_IN]
    while at < end:
        byte = io[at]
        if byte == DOLLAR:
            length = 0
        elif length >= 0:
            if byte == 13 or byte == 10:
                if length > 7:
                    _take_sentence(s, io, sentences, length, listener)
                length = -1
            elif length < LINE_BYTES:
                io[IO_LINE + length] = byte
                length += 1
            else:
                length = -1
        at += 1
    s[S_LINE_SIZE] = length
    weigh_sources(s)
