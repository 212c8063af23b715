"""Feeds the tracks with the jets' force, and learns her true arm."""

import math
from typing import NamedTuple

from jetstick.boat.boat import Boat
from jetstick.firmware import TICK_HZ
from jetstick.hold_state import (
    BEAT_S,
    COMPASS,
    EAST,
    FIX,
    FOLLOWING,
    HEADING,
    NORTH,
    STEADY,
    SWAY,
    YAW,
    HoldState,
)
from jetstick.hull.numeric import clip, wrap_deg
from jetstick.jets.allocation import full_scale
from jetstick.jets.commands import Pair
from jetstick.jets.jet import boat_force
from jetstick.jets.numeric import along
from jetstick.model.hold.gains import Gains, has_slow_compass
from jetstick.model.hold.track import MOST, Track, older, within
from jetstick.signals import Axes, Switches

_MOST_SHARE, _LEAST_AUTHORITY, _MOST_ARM_ERROR = 8.0, 0.27, 0.4
_AT_SPEED = 9 / 16  # the water then resists a swing, or feeds it, and either calls for more gain
_LEARNING_S, _FORGETTING_S, _SLIGHT_CHANGE = 0.2202, 10.24, 0.77


class Aboard(NamedTuple):
    """What the holds are told in one tick."""

    tick: int
    nmea_bytes: int
    helm: Axes  # the stick's command
    broken: bool
    radio_lost: bool
    steady: Switches
    pressed: Switches
    mode: str
    transit: bool
    event: bool  # whether another stage has something to announce
    # As the tick before left them:
    mode_was: str
    command_was: Axes
    transit_was: bool
    fast: bool  # whether her speed calls for transit mode
    speed_mps: float
    arm_m: float
    jets: Pair


def to_chart(h: HoldState, ahead: float, starboard: float) -> tuple[float, float]:
    turned = complex(ahead, starboard) * complex(h.cos, h.sin)
    return turned.real, turned.imag


def to_boat(h: HoldState, north: float, east: float) -> tuple[float, float]:
    turned = complex(north, east) * complex(h.cos, -h.sin)
    return turned.real, turned.imag


def _grow_older(h: HoldState, driven: bool) -> None:
    for ages in h.silence, h.flagged, h.age, h.gap, h.rate_gap:
        ages[:] = map(older, ages)
    h.undriven = 0 if driven else older(h.undriven)


def _learn_the_arm(h: HoldState, walking: bool) -> None:
    """A swing that comes with a change of sway is put down to the arm, and not to the weather."""
    sway, before = within(h.force[SWAY], 1), h.arm_error
    change = sway - h.usual_sway
    swing = within(h.push[HEADING] / h.full[YAW], 1) + before * sway - h.usual_swing
    h.usual_sway += change * BEAT_S / _FORGETTING_S
    h.usual_swing += swing * BEAT_S / _FORGETTING_S
    if walking:
        slope = (swing - before * change) * change / (change**2 + _SLIGHT_CHANGE**2)
        h.arm_error = within(before + slope * BEAT_S / _LEARNING_S, _MOST_ARM_ERROR)
        h.push[HEADING] -= (h.arm_error - before) * sway * h.full[YAW]


class Observer:
    def __init__(self, boat: Boat, gains: Gains) -> None:
        assert boat.hold
        self._boat, self._gains, self._antenna_m = boat, gains, (boat.hold.antenna_x_m, boat.hold.antenna_y_m)
        scale = full_scale(boat)
        self._scale = scale.astern_n, max(scale.sway_n, boat.jets.max_ahead_n / 250), scale.yaw_nm
        self.tracks = Track(COMPASS, gains), Track(FIX, gains)

    def tick(self, h: HoldState, aboard: Aboard, hold: str, edge: float) -> None:
        h.load += (aboard.nmea_bytes * TICK_HZ - h.load) / 512
        h.jumped = 0
        match aboard.tick % 4:
            case 0:
                self._follow_heading(h, aboard, hold != "off", edge)
            case 1:
                self._face_the_chart(h)
            case 2:
                self.tracks[FIX].beat(h, hold == "station", edge)
                surge, sway, _ = aboard.helm if hold == "station" else aboard.command_was
                _grow_older(
                    h, driven=aboard.helm[YAW] != 0 or (any((surge, sway)) and not aboard.transit_was)
                )
            case 3:
                self._weigh_jets(h, aboard)

    def _weigh_jets(self, h: HoldState, aboard: Aboard) -> None:
        jets = self._boat.jets
        arm_m = jets.arm_m if aboard.transit_was else aboard.arm_m
        for axis, force in enumerate(boat_force(jets, *aboard.jets, arm_m)):
            share = within(force / self._scale[axis], _MOST_SHARE)
            h.force[axis] += (share - h.force[axis]) * BEAT_S / (BEAT_S + self._gains.lag_s)
        h.authority = 1.0
        if aboard.transit_was:
            thrust_n = sum(abs(jets.geometry.force_n(jet._replace(angle_deg=0.0))[0]) for jet in aboard.jets)
            side_n = thrust_n * math.sin(math.radians(along(self._boat.nozzle_limit, aboard.speed_mps)))
            h.authority = clip(side_n * arm_m / self._scale[YAW], _LEAST_AUTHORITY, _MOST_SHARE)

    def _follow_heading(self, h: HoldState, aboard: Aboard, holding: bool, edge: float) -> None:
        h.full = [
            full * h.lively[COMPASS if axis == YAW else FIX] for axis, full in enumerate(self._gains.full)
        ]
        h.full[YAW] *= _AT_SPEED if aboard.fast else 1
        h.drive[HEADING] = within(h.full[YAW] * (h.force[YAW] + h.arm_error * h.force[SWAY]), MOST)
        self.tracks[COMPASS].beat(h, holding, edge)
        h.at[HEADING] = wrap_deg(h.at[HEADING])
        _learn_the_arm(h, walking=holding and aboard.helm[SWAY] != 0 and not aboard.transit_was)
        h.steady = STEADY if aboard.transit_was or has_slow_compass(h) else 0

    def _face_the_chart(self, h: HoldState) -> None:
        heading, known = math.radians(h.at[HEADING]), h.stage[COMPASS] == FOLLOWING
        h.cos, h.sin = math.cos(heading), math.sin(heading)
        ahead, starboard = (within(h.full[axis] * h.force[axis], MOST) * known for axis in (0, 1))
        h.drive[NORTH], h.drive[EAST] = to_chart(h, ahead, starboard)
        h.antenna[NORTH], h.antenna[EAST] = to_chart(h, *self._antenna_m)
        turn = math.radians(h.rate[HEADING])
        h.antenna_rate[NORTH], h.antenna_rate[EAST] = -turn * h.antenna[EAST], turn * h.antenna[NORTH]
