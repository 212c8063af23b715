"""Runs the holds one tick at a time from the firmware's own state, and says how far the two then differ."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from jetstick.hold_state import FIX, HEADING, YAW, HoldState
from jetstick.hull.numeric import wrap_deg
from jetstick.model.hold.holds import Holds
from jetstick.model.hold.observer import Aboard
from jetstick.signals import Report

_NAMES = [field.name for field in dataclasses.fields(HoldState)]
_EDGES = (1.0, 0.99, 1.01)  # right on a threshold, either side of it is right
_LEAST_COMMAND = 1e-4
_ANGLES = ("seen", "target", "reading", "raw", "at")
_OF_THE_CHANGE = 0.02  # the gains have twelve bits
# What the firmware's rounding may leave, in one tick. Anything else is a count, and must be the same.
_ROUNDING = {
    name: allowed
    for allowed, names in (
        (0.006, "target off_course"),
        (0.0025, "seen reading raw change antenna antenna_rate shift at rate_reading"),
        (0.0025, "miss miss_step"),
        (0.025, "off_station"),
        (0.0003, "noise rate"),
        (0.0002, "drive push push_then full echo"),
        (0.0003, "force cos sin arm_error usual_sway usual_swing walk_limit trim learnt"),
        (0.001, "smooth effort"),
        (0.002, "authority pace lively"),
        (0.07, "interval"),
        (0.8, "load"),
    )
    for name in names.split()
}
# And as a share of the value, where the firmware multiplies by a rounded factor.
_OF_THE_VALUE = {"drive": 0.002, "authority": 0.01, "pace": 0.003, "full": 0.001, "rate_reading": 2e-4}
_OF_THE_VALUE |= {"reading": 1e-4, "antenna_rate": 0.002, "miss": 0.01, "miss_step": 0.01}


class Difference(NamedTuple):
    share: float = 0.0  # of what rounding allows
    name: str = ""
    firmware: object = None
    reference: object = None


def _copy(state: HoldState) -> HoldState:
    values = [getattr(state, name) for name in _NAMES]
    values = [value[:] if type(value) is list else value for value in values]
    return HoldState(*values)


def _share(name: str, axis: int, got: Any, want: Any, before: Any, seen: HoldState) -> float:
    if name not in _ROUNDING:
        return 0.0 if got == want else 2.0
    error, change = got - want, want - before
    if axis == HEADING and name in _ANGLES:
        error, change = wrap_deg(error), wrap_deg(change)
    allowed = _ROUNDING[name] + _OF_THE_CHANGE * abs(change) + _OF_THE_VALUE.get(name, 0) * abs(want)
    if name == "drive":
        allowed += max(seen.full[:YAW] if axis else seen.full[YAW:]) / 1000
    elif name.startswith("antenna"):  # the heading's sine and the rate of turn have twelve bits
        allowed += math.hypot(*seen.antenna) / 2000
    elif name in ("rate", "push"):  # the place, which the correction starts from, is in whole thousandths
        pace = seen.pace[min(axis, FIX)]
        allowed += (0.001 + abs(seen.miss[axis]) / 500) * pace * (pace / 2 if name == "push" else 1)
        allowed += seen.full[YAW] / 10_000 * (name == "push" and axis == HEADING)
    return float(abs(error) / allowed)


def furthest(seen: HoldState, expected: HoldState, before: HoldState) -> Difference:
    worst = Difference()
    for name in _NAMES:
        got, want = getattr(seen, name), getattr(expected, name)
        if got != want:
            old = getattr(before, name)
            parts = zip(got, want, old, strict=True) if type(got) is list else [(got, want, old)]
            share = max(_share(name, axis, *part, seen) for axis, part in enumerate(parts))
            if share > worst.share:
                worst = Difference(share, name, got, want)
    return worst


def tick_beside(holds: Holds, seen: Report, aboard: Aboard, lines: Sequence[bytes]) -> Difference:
    """As Holds.tick, but the holds are left with the firmware's state."""
    assert seen.hold_state
    before, hold, origin, differences = holds.state, holds.hold, holds.instruments.origin, []
    for edge in _EDGES:
        holds.state, holds.hold, holds.instruments.origin = _copy(before), hold, origin
        holds.tick(_without_least_commands(aboard) if edge > 1 else aboard, lines, edge)
        differences.append(furthest(seen.hold_state, holds.state, before))
        if differences[-1].share <= 1 and holds.hold == seen.hold:
            break
    holds.state = seen.hold_state
    return min(differences, key=lambda difference: difference.share)


def _without_least_commands(aboard: Aboard) -> Aboard:
    """Just past the deadband, the firmware's command may still be zero."""
    surge, sway, yaw = (0.0 if abs(share) < _LEAST_COMMAND else share for share in aboard.helm)
    return aboard._replace(helm=(surge, sway, yaw))
