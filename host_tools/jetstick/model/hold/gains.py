"""What the holds' gains follow from: how quickly the jets can move this boat, and how late they answer.

The constants were found by search, over seeded hulls of 2 to 40 m with half to twice the expected inertia.
"""

import math
from typing import NamedTuple

from jetstick.boat.boat import Boat
from jetstick.hold_state import BEAT_S, COMPASS, FIX, HoldState
from jetstick.jets.allocation import full_scale

# A hold starts by taking her as this much livelier than her figures say, in surge, sway and yaw. It errs
# toward too much gain in yaw, because that is the quickest to learn.
_MARGINS = 1.1, 1.45, 0.8
_LAG_SHARE = 0.42  # of her lag, in the tracks' model of the jets: it is safer to expect their force early
SLOW_COMPASS_S = 0.45
_LEAST_ACCELERATION = 1e-3
_LEAST_DELAY_S = 0.32
_QUICK_TRAVEL_S = 1.5  # actuators that take longer than this from end to end count as more delay


class Temper(NamedTuple):
    """The shape of a law, in multiples of its track's pace."""

    damping: float  # the acceleration for each unit of rate
    wariness: float  # how readily an error is put down to the weather
    eagerness: float  # the rate wanted for each unit of error


# Of the heading; of the position; and of the heading in transit, or with a slow compass.
TEMPERS = Temper(0.84, 1.6, 0.32), Temper(1.1, 0.36, 0.28), Temper(2.8, 1.7, 0.13)


def temper_of(h: HoldState, track: int) -> Temper:
    return TEMPERS[FIX if track == FIX else h.steady]


def has_slow_compass(h: HoldState) -> bool:
    return round(h.interval[COMPASS] * 16) >= round(SLOW_COMPASS_S / BEAT_S * 16)


class TrackGains(NamedTuple):
    """Of the compass, in degrees, or of the GPS, in metres."""

    pace: float  # radians a second, at the usual noise, if there were no delay
    usual_noise: float
    gate: float  # a step up to this, plus the noise and the swerve, is believed
    swerve: float  # how fast she may truly leave the track
    strain: float  # an acceleration that must show in the readings
    rate_doubt: float  # a measured rate counts as no further than this from the track's
    approach: float  # the greatest rate at which she is brought back


class Gains(NamedTuple):
    full: tuple[float, float, float]  # the acceleration at full astern, sway and yaw, with the margin
    lag_s: float  # of the jets' force, as the tracks take it
    delay_s: float  # from a command to the instruments, with an allowance for slow actuators
    lead_s: float
    turn_wait: int  # beats
    first_walk: float  # the share of sway that the first walk begins with
    anchor_mps: float
    tracks: tuple[TrackGains, TrackGains]


def gains_of(boat: Boat) -> Gains:
    assert boat.hold
    hold, rates, scale, inertia = boat.hold, boat.rates, full_scale(boat), boat.hold.inertia(boat)
    surge, sway, yaw = (
        max(acceleration, _LEAST_ACCELERATION)
        for acceleration in (
            scale.astern_n / inertia.surge_mass_kg,
            scale.sway_n / inertia.sway_mass_kg,
            math.degrees(scale.yaw_nm / inertia.yaw_inertia_kg_m2),
        )
    )
    lag_s = max(inertia.lag_s + hold.latency_s, 0.06)
    travel_s = max(rates.bucket_stroke_s, rates.throttle_rise_s, 60 / rates.nozzle_deg_per_s)
    delay_s = max(lag_s, _LEAST_DELAY_S) + max(travel_s - _QUICK_TRAVEL_S, 0.0) / 10
    compass = TrackGains(  # motors that pause to reverse need a quicker one, and have no bucket to wear
        pace=min((0.7 if boat.jets.geometry.reverses else 0.585) * yaw**0.335, 7.0),
        usual_noise=0.13,
        gate=5.0,
        swerve=5.0 + yaw / 2,
        strain=min(0.12 * yaw, 1.0),
        rate_doubt=2.0 + yaw / 10,
        approach=min(0.55 * hold.max_thrust * math.sqrt(yaw), 10.0),
    )
    gps = TrackGains(
        pace=min(1.2 * sway**0.29, 7.0),
        usual_noise=0.04,
        gate=1.5,
        swerve=3.0 + surge,
        strain=0.12 * sway,
        rate_doubt=0.5,
        approach=min(2 * hold.max_thrust * math.sqrt(sway), 0.5),
    )
    return Gains(
        full=(surge * _MARGINS[0], sway * _MARGINS[1], yaw * _MARGINS[2]),
        lag_s=_LAG_SHARE * lag_s,
        delay_s=delay_s,
        lead_s=min(0.7 * lag_s, 1.0),
        turn_wait=round((delay_s + 0.5) / BEAT_S),
        first_walk=min(max((0.32 if boat.jets.geometry.turns_round else 0.22) / yaw, 0.1), 1.0),
        anchor_mps=hold.anchor_below_mps or min(1.5, boat.speed.transit_above_mps / 2),
        tracks=(compass, gps),
    )
