"""One sender commands at a time. What is heard and not obeyed is noted, and told."""

from micropython import const

from ..fixed import least
from ..layout import *
from ..viper import inline, ptr8, ptr32

_MEMORY_TICKS = const(5 * SECOND // 2)
_PATIENCE_TICKS = const(2 * SECOND)  # an autopilot's first heartbeat comes within this
_SLOW_GAPS = const(2)


@inline
def byte_of(s: ptr32, io: ptr8, at: int) -> int:
    """Of the payload. MAVLink 2 leaves off the zeros at its end."""
    return io[s[S_PAYLOAD] + at] if at < s[S_PAYLOAD_SIZE] else 0


@inline
def word_of(s: ptr32, io: ptr8, at: int) -> int:
    return byte_of(s, io, at) | (byte_of(s, io, at + 1) << 8)


@inline
def is_allowed(s: ptr32, c: ptr32) -> bool:
    return s[S_FROM] & c[C_SENDER_MASK] == c[C_SENDER]


@inline
def complain(s: ptr32, reason: int, detail: int) -> None:
    """The reasons are numbered so that the one nearest to a sound command is kept."""
    if reason > s[S_HEARD]:
        s[S_HEARD], s[S_HEARD_FOR] = reason, 0
    if reason == s[S_HEARD]:
        s[S_HEARD_DETAIL], s[S_HEARD_AGE] = detail, 0


@inline
def _note_rival(s: ptr32) -> None:
    if not s[S_RIVAL] or s[S_RIVAL] == s[S_FROM]:
        s[S_RIVAL], s[S_RIVAL_AGE] = s[S_FROM], 0


@inline
def _may_replace(s: ptr32, c: ptr32, complaint: int) -> bool:
    """Never after the handover. Before it, one that asks for something is preferred to one that idles."""
    offered = s[S_OFFER + SURGE] | s[S_OFFER + SWAY] | s[S_OFFER + YAW]
    ordered = s[S_ORDER + SURGE] | s[S_ORDER + SWAY] | s[S_ORDER + YAW]
    better = not complaint and (s[S_ORDER_AGE] > c[C_TIMEOUT] or (offered != 0 and not ordered))
    return s[S_MODE] != COMPUTER and (better or s[S_ORDER_GAP] > c[C_TIMEOUT])


@inline
def consider(s: ptr32, c: ptr32, complaint: int, detail: int) -> int:
    """A message of the right kind, whose command is in S_OFFER. Returns what is wrong with it, or 0."""
    if not is_allowed(s, c):
        if complaint != R_WRONG_TARGET:
            _note_rival(s)
        s[S_OFFER_DETAIL] = s[S_FROM]
        return R_WRONG_SENDER
    s[S_MAVLINK_2], s[S_OFFER_DETAIL] = s[S_FRAME_2], detail
    if complaint == R_WRONG_TARGET:
        return complaint
    may_replace = _may_replace(s, c, complaint)
    if s[S_FROM] != s[S_COMMANDER] and not may_replace:
        _note_rival(s)
        return 0
    if s[S_FROM] != s[S_COMMANDER]:
        s[S_COMMANDER], s[S_ORDER_AGE], s[S_ORDER_GAP], s[S_RIVAL] = s[S_FROM], NEVER, NEVER, 0
    gap = s[S_ORDER_GAP]
    s[S_ORDER_GAP] = 0
    s[S_SLOW_GAPS] = (
        least(s[S_SLOW_GAPS] + 1, _SLOW_GAPS) if gap > c[C_TIMEOUT] and gap < _MEMORY_TICKS else 0
    )
    if complaint:
        return complaint
    if s[S_SLOW_GAPS] == _SLOW_GAPS:  # or she would lurch, and fall back at once
        s[S_OFFER_DETAIL] = gap
        return R_TOO_SLOW
    for axis in AXES:
        s[S_ORDER + axis] = s[S_OFFER + axis]
    s[S_ORDER_AGE], s[S_HEARD] = 0, 0
    return 0


@inline
def settle(s: ptr32, complaint: int) -> None:
    """After any frame that has passed its check."""
    if s[S_HEARD] == R_GARBLED:
        s[S_HEARD] = 0
    if complaint:
        complain(s, complaint, s[S_OFFER_DETAIL])


@inline
def _is_news(s: ptr32) -> bool:
    """A refusal or a fallback is always explained; a stream that is being ignored, once."""
    if s[S_EVENT] == R_NO_COMMANDS:
        return True
    untold = s[S_HEARD_FOR] == _PATIENCE_TICKS and not s[S_COMPLAINTS] & (
        1 << (s[S_HEARD] - R_OTHER_MESSAGES)
    )
    return s[S_HEARD] >= R_WRONG_MESSAGE and (untold or s[S_EVENT] == R_COMPUTER_SILENT)


@inline
def grow_older(s: ptr32) -> None:
    """S_EVENT is still the last tick's. S_NEWS stays until it has been that."""
    for age in S_AGES:
        s[age] += int(s[age] != NEVER)
    if s[S_EVENT] == s[S_NEWS]:
        s[S_NEWS] = 0
    if s[S_EVENT] == R_HANDOVER:
        s[S_COMPLAINTS], s[S_RIVAL_TOLD] = 0, 0
    if s[S_HEARD]:
        if s[S_HEARD_AGE] == _MEMORY_TICKS:
            s[S_HEARD] = 0
        elif _is_news(s):
            s[S_NEWS], s[S_NEWS_DETAIL] = s[S_HEARD], s[S_HEARD_DETAIL]
            s[S_COMPLAINTS] |= 1 << (s[S_HEARD] - R_OTHER_MESSAGES)
    if s[S_RIVAL]:
        if s[S_RIVAL_AGE] == _MEMORY_TICKS:
            s[S_RIVAL] = 0
        elif s[S_MODE] == COMPUTER and s[S_RIVAL] != s[S_RIVAL_TOLD] and not s[S_NEWS]:
            s[S_NEWS], s[S_NEWS_DETAIL], s[S_RIVAL_TOLD] = R_RIVAL, s[S_RIVAL], s[S_RIVAL]
