"""The holds' words, as the firmware sends them, in degrees, metres and seconds."""

import dataclasses
from collections.abc import Sequence
from functools import cache
from typing import Any

from jetstick.firmware import TICK_HZ
from jetstick.firmware import layout as fw
from jetstick.hold_state import HoldState

MILLI, MICRO, SHARE, GAIN = 1e-3, 1e-3 / 1024, 1 / fw.ONE, 1 / fw.GAIN
# What one of the firmware's steps is worth. Anything else is a count.
STEPS = {
    name: step
    for step, names in (
        (MILLI, "seen target off_station reading rate_reading change raw antenna antenna_rate shift at"),
        (MILLI, "miss miss_step off_course"),
        (MILLI / 16, "noise"),
        (MICRO, "rate drive push push_then full echo"),
        (SHARE, "force authority arm_error learnt walk_limit smooth effort trim"),
        (SHARE / 64, "usual_sway usual_swing"),
        (GAIN, "pace lively cos sin"),
        (1 / 16, "interval"),
        (TICK_HZ / 512, "load"),
    )
    for name in names.split()
}
_REASONS = ("", *list(fw.REASONS)[1:])
_BLANK = HoldState()
_FIELDS = [  # the name, the first word, how many (none for a lone value), and the step
    (
        name,
        getattr(fw, f"H_{name.upper()}") - fw.STATE_WORDS,
        len(value) if isinstance(value := getattr(_BLANK, name), list) else 0,
        STEPS.get(name, 1),
    )
    for name in (field.name for field in dataclasses.fields(HoldState))
]


@cache
def _source(word: int) -> str:
    row = word & 255
    return ((word >> 8).to_bytes(2) + fw.INSTRUMENTS[row : row + 3]).decode("latin-1") if word else ""


def hold_state(words: Sequence[int]) -> HoldState:
    """From all of the words, or from the first TOLD_WORDS."""
    values: dict[str, Any] = {
        name: [word * step for word in words[at : at + count]] if count else words[at] * step
        for name, at, count, step in _FIELDS
        if at < len(words)
    }
    values["source"] = list(map(_source, values["source"]))
    if "at" in values:
        for axis in range(3):
            values["at"][axis] += words[fw.H_AT_PART - fw.STATE_WORDS + axis] * MICRO
        values["latched"] = frozenset(x for bit, x in enumerate(fw.ALARMS) if values["latched"] >> bit & 1)
        values["news"] = _REASONS[values["news"]]
    return HoldState(**values)
