"""NMEA 0183 for the holds: heading, rate of turn, position and velocity, each from one source at a time."""

import micropython
from micropython import const

from ..fixed import size, times
from ..layout import *
from ..tables import sine_of
from ..viper import TYPE_CHECKING, inline, ptr8, ptr32, text8
from .bearings import as_fine, short_turn
from .nmea import field, name_at, thousandths

if TYPE_CHECKING:
    from .upsets import Upsets

_BAR_BEATS = const(60)  # a talker that owns to a bad reading is not believed for this long
_WORST_DILUTION = const(5000)
_FARTHEST = const(60 * 60)  # the square of the minutes from the origin
_MM_A_MILLIONTH = const(60686)  # ONE; a minute is 1852 m
_TOP_KNOTS = const(97_000)  # thousandths


@inline
def _is_measured(io: ptr8, rows: text8, row: int) -> int:
    """Whether the sentence's own flags say that it holds a sound measurement."""
    if rows[row + ROW_STATUS] and io[field(io, rows[row + ROW_STATUS])] != LETTER_A:
        return 0
    if rows[row + ROW_QUALITY]:
        dilution = int(thousandths(io, field(io, 8)))
        quality = io[field(io, rows[row + ROW_QUALITY])] - ZERO
        if quality >> 4 or (dilution > _WORST_DILUTION and dilution != NO_NUMBER):
            return 0
        return (MEASURED_QUALITIES >> quality) & 1
    mode = io[field(io, rows[row + ROW_MODE])] if rows[row + ROW_MODE] else COMMA
    return 1 if mode == COMMA or mode == STAR else int(mode >> 5 == 2) & (MEASURED_MODES >> (mode & 31))


@micropython.viper
def _correction(io: ptr8, number: int, otherwise: int) -> int:
    """A deviation or variation, in milli, east being positive."""
    angle = int(thousandths(io, field(io, number)))
    if size(angle) > HALF_TURN:
        return otherwise
    return -angle if io[field(io, number + 1)] == LETTER_W else angle


@inline
def _take_heading(s: ptr32, c: ptr32, io: ptr8, row: int, heading: int) -> int:
    if heading < 0 or heading > 2 * HALF_TURN:
        return 0
    if row == HDG_ROW:
        heading += int(_correction(io, 2, 0)) + int(_correction(io, 4, c[C_VARIATION]))
    if row == HDM_ROW:
        heading += c[C_VARIATION]
    s[H_READING + HEADING] = short_turn(heading)
    return 1


@inline
def _take_turn(s: ptr32, per_minute: int) -> int:
    if per_minute == NO_NUMBER:
        return 0
    s[H_RATE_READING + HEADING] = (per_minute + 30) // 60
    return 1


@inline
def _take_velocity(s: ptr32, c: ptr32, io: ptr8, row: int, knots: int) -> int:
    """A speed of exactly zero is what some receivers say of any slow drift, so it is not taken."""
    course = int(thousandths(io, field(io, 1 if row == VTG_ROW else 8)))
    if knots <= 0 or knots > _TOP_KNOTS or course < 0 or course > 2 * HALF_TURN:
        return 0
    speed = (knots * 16857 + 16384) >> 15  # 1852/3600; under 2¹⁶
    course = as_fine(course)
    for axis in range(NORTH, EAST + 1):
        s[H_RATE_READING + axis] = times(speed, int(sine_of(c, course + (EAST - axis) * (FINE // 2))))
    return 1


@micropython.viper
def _minutes(s: ptr32, io: ptr8, number: int, axis: int) -> int:
    """A latitude or longitude in whole minutes, or NO_NUMBER. Its millionths of a minute go to H_ERROR."""
    at = field(io, number)
    point = at + 3 + axis  # ddmm or dddmm
    whole = 0
    part = 0
    place = 100_000
    while io[at] != COMMA:
        digit = io[at] - ZERO
        if at == point:
            if io[at] != POINT:
                return NO_NUMBER
        elif digit < 0 or digit > 9 or (at == point - 2 and digit > 5):
            return NO_NUMBER
        elif at < point:
            whole = whole * (6 if at == point - 2 else 10) + digit
        else:
            part += digit * place
            place = ((place >> 1) * 26215) >> 17  # a tenth
        at += 1
    side = io[at + 1]
    if at < point or whole + int(part > 0) > 5400 * axis:
        return NO_NUMBER
    if side == (LETTER_N if axis == NORTH else LETTER_E):
        s[H_ERROR + axis] = part
        return whole
    s[H_ERROR + axis] = -part
    return -whole if side == (LETTER_S if axis == NORTH else LETTER_W) else NO_NUMBER


@inline
def _from_origin(minutes: int, millionths: int, scale: int) -> int:
    """In mm. An hour of arc is 6 × 10⁷ millionths, and `scale` is under 2¹⁶."""
    millionths += minutes * 1_000_000
    return (millionths >> 15) * scale + (((millionths & 32767) * scale) >> 15)


@inline
def _take_fix(s: ptr32, io: ptr8, number: int, upsets: "Upsets") -> int:
    """A fix far from the origin becomes the origin, but not while the track is following."""
    latitude = int(_minutes(s, io, number, NORTH))
    longitude = int(_minutes(s, io, number + 2, EAST))
    if latitude == NO_NUMBER or longitude == NO_NUMBER:
        return 0
    north = latitude - s[H_ORIGIN]
    east = (longitude - s[H_ORIGIN + 1] + 10800) % 21600 - 10800  # the short way, across the date line
    far = 1 if north * north + east * east > _FARTHEST or not s[H_EAST_SCALE] else 0
    if far and s[H_STAGE + FIX]:
        return 0
    if far:
        upsets.move_origin(latitude, longitude)
        north, east = 0, 0
    s[H_READING + NORTH] = _from_origin(north, s[H_ERROR + NORTH] - s[H_ORIGIN_PART], _MM_A_MILLIONTH)
    s[H_READING + EAST] = _from_origin(east, s[H_ERROR + EAST] - s[H_ORIGIN_PART + 1], s[H_EAST_SCALE])
    return 1


@inline
def _take_value(s: ptr32, c: ptr32, io: ptr8, row: int, kind: int, number: int, upsets: "Upsets") -> int:
    if kind == FIX:
        return _take_fix(s, io, number, upsets)
    value = int(thousandths(io, field(io, number)))
    if kind == COMPASS:
        return _take_heading(s, c, io, row, value)
    if kind == TURN:
        return _take_turn(s, value)
    return _take_velocity(s, c, io, row, value)


@inline
def _take_row(s: ptr32, c: ptr32, io: ptr8, rows: text8, row: int, upsets: "Upsets") -> None:
    """A source keeps its place until it falls silent, or one of a higher rank speaks."""
    kind = rows[row + ROW_KIND]
    number = rows[row + ROW_VALUE]
    source = (io[IO_LINE] << 16) | (io[IO_LINE + 1] << 8) | row
    present = s[H_SOURCE + kind]
    same_talker = int(source >> 8 == present >> 8)
    if not _is_measured(io, rows, row):
        if source == present or (same_talker and io[field(io, number)] != COMMA):
            s[H_FLAGGED + kind] = 0
        return
    outranks = int(rows[row + ROW_RANK] > rows[(present & 255) + ROW_RANK])
    its_turn = outranks | int(source == present) | int(s[H_SILENCE + kind] >= LAPSE_BEATS)
    if not its_turn or (same_talker and s[H_FLAGGED + kind] < _BAR_BEATS):
        return
    if _take_value(s, c, io, row, kind, number, upsets):
        s[H_SOURCE + kind], s[H_SILENCE + kind], s[H_NEW + kind] = source, 0, 1


@micropython.viper
def take_readings(s: ptr32, c: ptr32, io: ptr8, rows: text8, upsets: "Upsets") -> None:
    """From a line whose checksum is right, and whose fields have been found."""
    name = name_at(io, IO_LINE + 2)
    for row in range(0, INSTRUMENTS_BYTES, ROW_BYTES):
        if name_at(rows, row) == name:
            _take_row(s, c, io, rows, row, upsets)
