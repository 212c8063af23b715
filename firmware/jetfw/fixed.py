"""Integer helpers. The build expands each one where it is used, since a call costs more than any of them.

A helper of more than one statement cannot go where it might not be evaluated, or be evaluated again: after
`and` or `or`, in an arm of `x if c else y`, or in the test of a `while`. The build refuses that.
"""

from .layout import *
from .viper import inline, ptr8, ptr32


@inline
def least(a: int, b: int) -> int:
    return a if a < b else b


@inline
def most(a: int, b: int) -> int:
    return a if a > b else b


@inline
def clamp(value: int, low: int, high: int) -> int:
    return least(most(value, low), high)


@inline
def signed(value: int, like: int) -> int:
    """`value`, negated if `like` is negative. This is smaller and quicker than a branch."""
    return value * ((like >> 31) | 1)


@inline
def size(value: int) -> int:
    return signed(value, value)


@inline
def times(a: int, b: int) -> int:
    """a × b / ONE, rounded. The product must stay under 2³¹."""
    return (a * b + 16384) >> 15


@inline
def scale(value: int, ratio: int) -> int:
    """value × ratio / 1024, for a ratio up to 2²¹, where the plain product would overflow."""
    return (value >> 10) * ratio + (((value & 1023) * ratio) >> 10)


@inline
def short_way(turn: int, jet: int) -> int:
    """An angle within a half turn. Exactly a half turn is positive for port: the drives go opposite ways."""
    return ((turn + (FINE - 1) + (jet & 1)) & (2 * FINE - 1)) - (FINE - 1) - (jet & 1)


@inline
def crc_step(crc: int, byte: int) -> int:
    """CRC-16/MCRF4XX, which starts at 0xFFFF. MAVLink and the host link both use it."""
    mixed = (byte ^ crc) & 255
    mixed = (mixed ^ (mixed << 4)) & 255
    return (crc >> 8) ^ (mixed << 8) ^ (mixed << 3) ^ (mixed >> 4)


@inline
def mavlink_crc(io: ptr8, start: int, end: int, seed: int) -> int:
    """The CRC of a frame's bytes, and then of its message's seed."""
    crc = 0xFFFF
    while start <= end:
        crc = crc_step(crc, io[start] if start != end else seed)
        start += 1
    return crc


@inline
def root(c: ptr32, square: int) -> int:
    """The square root, to within one, of up to 2³⁰ + 2²². Zero for a negative number."""
    result = 0
    if square > 0:
        shift = 7
        while square < (1 << 28):
            square <<= 2
            shift += 1
        at = C_ROOT + (square >> 22)
        result = c[at]
        result += ((c[at + 1] - result) * ((square >> 10) & 4095)) >> 12  # 2¹⁵ × 2¹²
        result = ((result >> shift) + 1) >> 1
    return result


@inline
def arctan(c: ptr32, y: int, x: int) -> int:
    """The angle of (x, y), in FINE, for x and y from 0 up, the smaller of them under ONE."""
    angle = 0
    if y:
        ratio = (y << 16) // x if y < x else (x << 16) // y
        at = C_ARCTAN + (ratio >> 9)
        angle = c[at]
        angle += ((c[at + 1] - angle) * (ratio & 511) + 512) >> 9
        if y >= x:
            angle = FINE // 2 - angle
    return angle


@inline
def sine(c: ptr32, angle: int) -> int:
    """In ONE, of any angle in FINE."""
    within = angle & (FINE - 1)
    within = least(within, FINE - within)
    at = C_SINE + (within >> 12)
    result = c[at]
    result += ((c[at + 1] - result) * (within & 4095)) >> 12
    return signed(result, -(angle & FINE))


@inline
def cosine(c: ptr32, angle: int) -> int:
    return sine(c, angle + FINE // 2)


@inline
def ticks_since(s: ptr32, tick: int) -> int:
    return (s[S_TICK] - tick) & ((1 << 29) - 1)


@inline
def along_curve(c: ptr32, at: int, x: int) -> int:
    """The y of a curve in the settings. Within a segment, x × slope is at most 512 × 2,000,000."""
    x = most(x, c[at])
    while x >= c[at + 3]:
        at += 3
    return c[at + 1] + (((x - c[at]) * c[at + 2]) >> 9)


@inline
def beat_jet(s: ptr32) -> int:
    """The jet whose sensors this tick reads."""
    return STBD * (s[S_TICK] & 1)


@inline
def round_the_turn(c: ptr32, change: int) -> int:
    """The short way, for a drive that turns round. Anything else is left as it is, up to 8 × FINE."""
    half = c[C_HALF_TURN]
    return ((change + half) & (half + half - 1)) - half


@inline
def off_command(s: ptr32, c: ptr32, at: int) -> int:
    """How far an actuator has to go to its command, as measured."""
    return round_the_turn(c, s[S_JET + at] - s[S_ACTUAL + at])


@inline
def where_is(s: ptr32, at: int) -> int:
    """As measured; or with no sensor, as commanded."""
    return s[s[S_WHERE + at]]
