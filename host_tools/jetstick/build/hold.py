"""The holds' part of the firmware's settings."""

import math

from jetstick.boat.boat import Boat
from jetstick.firmware import layout as fw
from jetstick.hold_state import BEAT_S
from jetstick.jets.allocation import full_scale
from jetstick.jets.geometry import Words
from jetstick.model.hold.gains import TEMPERS, gains_of

_MILLI, _MICRO = 1000, 1024_000


def hold_words(boat: Boat) -> Words:
    hold, jets = boat.hold, boat.jets
    if not hold:
        return {}
    gains, scale, eta = gains_of(boat), full_scale(boat), jets.astern_ratio
    sway = max(scale.sway_n / jets.max_ahead_n, 1 / 250)
    words: Words = {
        fw.C_HAS_HOLD: 1,
        fw.C_NMEA_UART + fw.UART_BAUD: boat.speed.baud,  # which even the bench tells the host
        fw.C_HOLD_ON_FAILURE: hold.on_computer_failure == "hold",
        fw.C_HOLD_LIMIT: int(hold.max_thrust * fw.ONE),
        fw.C_STATION_PUMP: math.ceil(boat.station_pump * fw.ONE),
        fw.C_ANCHOR_SPEED: gains.anchor_mps * _MILLI,
        fw.C_WATCH: hold.watch_m * _MILLI,
        fw.C_ANTENNA: [hold.antenna_x_m * _MILLI, hold.antenna_y_m * _MILLI],
        fw.C_VARIATION: hold.variation_deg * _MILLI,
        fw.C_LAG: 16 * gains.delay_s / BEAT_S,
        fw.C_LAG_SHARE: fw.GAIN * BEAT_S / (BEAT_S + gains.lag_s),
        fw.C_LEAD: fw.GAIN * gains.lead_s,
        fw.C_TURN_WAIT: gains.turn_wait,
        fw.C_FIRST_WALK: gains.first_walk * fw.ONE,
        fw.C_FULL_ACCELERATION: [full * _MICRO for full in gains.full],
        fw.C_PER_FORCE: [512 / eta, 1024 / sway, 1024 / eta],
    }
    for at, name, unit in (
        (fw.C_PACE, "pace", fw.GAIN),
        (fw.C_USUAL_NOISE, "usual_noise", 16 * _MILLI),
        (fw.C_GATE, "gate", _MILLI),
        (fw.C_SWERVE, "swerve", _MILLI * BEAT_S),
        (fw.C_STRAIN, "strain", _MICRO),
        (fw.C_RATE_DOUBT, "rate_doubt", _MILLI),
        (fw.C_APPROACH, "approach", _MICRO),
    ):
        words[at] = [getattr(track, name) * unit for track in gains.tracks]
    for at, name in (fw.C_DAMPING, "damping"), (fw.C_WARINESS, "wariness"), (fw.C_EAGERNESS, "eagerness"):
        words[at] = [getattr(temper, name) * fw.GAIN for temper in TEMPERS]
    return words
