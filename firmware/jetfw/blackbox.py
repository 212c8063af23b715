"""The black box: rings of events and of recent ticks, and saving them to flash."""

import binascii
import os
import struct
from array import array

import micropython

from .fixed import least
from .layout import *
from .viper import inline, ptr16, ptr32


@inline
def _stamp(s: ptr32, box: ptr16, at: int) -> int:
    box[at + E_TICK] = s[S_TICK] & 0xFFFF
    box[at + E_TICK + 1] = s[S_TICK] >> 16
    box[at + E_MODE] = s[S_MODE]
    box[at + E_ALARMS] = s[S_ALARMS]
    return at


@micropython.viper
def record(s: ptr32, box: ptr16) -> None:
    """Ticks are sampled only while engaged, so that a wait in standby does not push out what went before."""
    if s[S_EVENT]:
        at = _stamp(s, box, B_EVENTS + box[B_NEXT_EVENT] * EVENT_WORDS)
        box[at + E_REASON] = s[S_EVENT]
        box[B_NEXT_EVENT] = (box[B_NEXT_EVENT] + 1) & (EVENTS - 1)
        box[B_EVENT_COUNT] = least(box[B_EVENT_COUNT] + 1, EVENTS)
    if s[S_SAMPLE_WAIT]:
        s[S_SAMPLE_WAIT] -= 1
    if (s[S_MODE] >= MANUAL and not s[S_SAMPLE_WAIT]) or (s[S_EVENT] and s[S_UNSAVED]):
        s[S_SAMPLE_WAIT] = SAMPLE_TICKS
        at = _stamp(s, box, B_SAMPLES + box[B_NEXT_SAMPLE] * SAMPLE_WORDS)
        box[at + P_FLAGS] = s[S_LIMITED] + 2 * s[S_TRANSIT]
        box[at + P_SPEED] = s[S_SPEED]
        word = 0
        while word < 6:
            if word < 3:
                box[at + P_COMMAND + word] = (s[S_COMMAND + word] >> 1) & 0xFFFF
            box[at + P_JETS + word] = (s[S_JET + word] >> 6) & 0xFFFF
            word += 1
        box[B_NEXT_SAMPLE] = box[B_NEXT_SAMPLE] + 1 if box[B_NEXT_SAMPLE] < SAMPLES - 1 else 0
        box[B_SAMPLE_COUNT] = least(box[B_SAMPLE_COUNT] + 1, SAMPLES)


def save(box: "array[int]") -> bool:
    """Writes the latest log file, and keeps the ones before. This stalls the chip: never while engaged."""
    draft = LOG_FILE % 0
    try:
        with open(draft, "wb") as file:
            file.write(box)
            file.write(struct.pack("<I", binascii.crc32(box)))
        present = os.listdir()
        for number in range(LOG_FILES - 1, -1, -1):
            if LOG_FILE % number in present:
                os.rename(LOG_FILE % number, LOG_FILE % (number + 1))
    except OSError:
        try:
            os.remove(draft)
        except OSError:
            pass
        return False
    return True
