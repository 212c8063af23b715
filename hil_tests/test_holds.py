"""Heading hold and station keeping, judged by what a plain hull does. measure_holds.py runs a whole fleet."""

import dataclasses
import math

import pytest
from held import GOOD, Held, station, walk

from jetstick import boat_force
from jetstick.ship.instruments import ORDINARY_GPS

LAUNCH = 6  # a seed: 9 m, with steered buckets
HOLD_ON_FAILURE = 'on_computer_failure = "hold"'


@pytest.fixture(autouse=True)
def _only_where_ticks_are_cheap(quick):
    if not quick:
        pytest.skip("minutes of simulated time")


def fitted(**changes):
    return dataclasses.replace(GOOD, **changes)


def force(held):
    """As shares of full scale."""
    surge, sway, yaw = boat_force(held.boat.jets, held.state.port, held.state.stbd, held.state.arm_m)
    return surge / held.scale.astern_n, sway / held.scale.sway_n, yaw / held.scale.yaw_nm


def liveliness(held):
    """In yaw, and in surge and sway. Only a single tick tells of it."""
    return held.bench.step(0.005)._report.hold_state.lively


def anchored(target, seed=LAUNCH, wind=0.2, seconds=8, **options):
    held = Held(target, seed, **options).settle("anchor", wind, 120, seconds)
    assert held.state.hold == "station"
    return held


@pytest.mark.parametrize(("seed", "arm_error", "inertia"), [(2, 0.2, 2), (7, -0.2, 1), (12, 0.2, 0.5)])
def test_she_walks_a_beam_straight_with_a_wrong_arm(target, seed, arm_error, inertia):
    held = walk(target, seed, arm_error, wind_from_deg=270, inertia=inertia)
    assert held.swing_deg < (3 if held.boat.hull.length_m < 3 else 1)


@pytest.mark.parametrize(("seed", "from_deg", "inertia"), [(5, 200, 2), (9, 20, 0.5), (16, 280, 1)])
def test_she_keeps_station_in_gusts(target, seed, from_deg, inertia):
    held = station(target, seed, from_deg, seconds=40, inertia=inertia)
    assert held.wander_m < 0.5 and held.swing_deg < 2 and held.strokes_a_minute <= 10


@pytest.mark.parametrize(("seed", "inertia"), [(360, 0.5), (362, 2)])
def test_a_small_boat_far_from_her_figures_is_learnt_and_held(target, seed, inertia):
    held = station(target, seed, 140, seconds=40, inertia=inertia)
    lively, _ = liveliness(held)
    assert (lively > 1.5 if inertia < 1 else lively < 0.9) and held.swing_deg < 2 and held.wander_m < 0.5


def test_pushing_against_her_lines_teaches_a_hold_nothing(target):
    """It would take her for far heavier than she is, and start with too much gain."""
    held = Held(target, LAUNCH, inertia=1e6)
    for twist in (0.6, -0.6) * 3:
        held.sail(1, stick=(twist, 0, twist))
    assert all(1 <= each < 1.3 for each in liveliness(held))


def test_a_small_boat_keeps_her_heading_as_she_gathers_speed(target):
    held = Held(target, 1).settle("hold", 0.2, 60, 1)
    held.sail(25, stick=(0.6, 0, 0), switches={"transit"})
    assert held.state.hold == "heading" and held.hull.u > 2 and held.swing_deg < 3


def test_an_ordinary_gps_and_a_compass_at_1_hz_will_do(target):
    held = station(target, LAUNCH, 130, seconds=30, fit=dataclasses.replace(ORDINARY_GPS, heading_hz=1))
    assert held.wander_m < 4 and held.swing_deg < 5


@pytest.mark.parametrize(
    ("compass", "gps"), [(("THS", "ROT"), ("GGA", "VTG")), (("HDG",), ("GLL",)), (("HDM",), ("GGA", "RMC"))]
)
def test_any_sentences_serve_across_north_the_equator_and_the_date_line(target, compass, gps):
    """The antenna is far from amidships, and she turns about it half round in a current."""
    fit = fitted(
        heading_sentences=compass, fix_sentences=gps, antenna_m=(3, -1), variation_deg=12, origin_deg=(0, 180)
    )
    extra = "antenna_x_m = 3\nantenna_y_m = -1\n" + "variation_deg = 12" * (compass == ("HDM",))
    held = anchored(target, wind=0.1, seconds=2, fit=fit, extra=extra, heading_deg=10)
    held.hull.current_mps, first = (0.1, -0.1), held.state
    held.sail(20, stick=(0, 0, -0.5), until=lambda: held.hull.heading_deg < -60)
    held.sail(12)
    assert held.state.hold == "station" and not held.state.alarms and held.off_m < 0.6
    assert abs(math.remainder(held.state.heading_deg - held.hull.heading_deg, 360)) < 1
    assert math.dist((first.north_m, first.east_m), (held.state.north_m, held.state.east_m)) < 0.6


@pytest.mark.parametrize("inputs", [{}, {"switches": {"transit"}}])
def test_a_twist_turns_her_at_once_and_she_keeps_the_new_heading(target, inputs):
    held, ahead = Held(target, LAUNCH), 0.5 if inputs else 0
    held.press("hold", **inputs)
    held.wind = 0.3
    held.mark().sail(10, stick=(ahead, 0, 0), **inputs)
    assert held.swing_deg < 1.5
    against_the_wind = force(held)[2]
    held.sail(0.5, stick=(ahead, 0, 0.7), **inputs)
    assert force(held)[2] > against_the_wind + 0.1
    held.sail(4, stick=(ahead, 0, 0.7), **inputs)
    let_go_deg = held.hull.heading_deg
    held.sail(15, stick=(ahead, 0, 0), **inputs)
    assert held.hull.heading_deg >= let_go_deg > 5  # she is not brought back
    held.mark().sail(10, stick=(ahead, 0, 0), **inputs)
    assert held.state.hold == "heading" and held.swing_deg < 1.5


def test_the_stick_moves_her_and_she_holds_where_she_is_let_go(target):
    held = anchored(target)
    held.sail(14, stick=(0, 0.7, 0))
    assert held.hull.east_m > 1 and abs(held.hull.north_m) < 0.5
    held.mark().sail(25)
    assert held.state.hold == "station" and held.off_m < 0.6 and held.wander_m < 1.5


@pytest.mark.parametrize("stick", [(-1, 0, 0), (0, -1, 0), (0, 0, 1), (0.75, -0.75, 0)])
def test_in_a_panic_the_stick_has_her_whatever_the_hold_was_doing(target, stick):
    """The wind is more than she can stand against, so the hold is pushing hard."""
    held = anchored(target, wind=1.2, seconds=5)
    held.sail(0.3, stick=stick)
    commanded, asked = held.state.command, Held(target, LAUNCH)
    asked.sail(0.3, stick=stick)
    for moved, with_hold, alone in zip(stick, commanded, asked.state.command, strict=True):
        assert not moved or with_hold / alone >= 0.999


def test_overpowered_she_keeps_her_heading_sounds_and_comes_back_without_overshoot(target):
    held = Held(target, LAUNCH, extra="max_thrust = 0.5").settle("anchor", 0.9, 90, 0)
    commands = []
    held.sail(60, until=lambda: commands.append(held.state.command) or "position" in held.state.alarms)
    assert held.state.buzzer and held.state.reason == "off_station" and held.off_m < 3.5
    assert held.state.hold == "station" and held.swing_deg < 3
    assert 0.45 < max(abs(share) for command in commands for share in command) <= 0.5
    held.sail(5)
    held.wind, easts = 0.0, []
    held.sail(70, until=lambda: easts.append(held.hull.east_m))
    assert max(easts) < 0.5 and held.off_m < 0.3 and not held.state.alarms


def test_a_fix_that_jumps_is_not_chased(target):
    held = anchored(target)
    for held.instruments.gps_failure, seconds in ("jump", 1), (None, 3):
        held.sail(seconds)
    assert not held.state.alarms  # a short one is ridden through
    held.instruments.gps_failure = "jump"
    held.sail(15)
    assert held.wander_m < 1 and held.state.hold == "station"
    assert held.state.alarms == {"position"} and held.state.buzzer


@pytest.mark.parametrize("failure", ["silent", "frozen", "invalid"])
def test_losing_the_position_leaves_heading_hold(target, failure):
    held = anchored(target)
    held.instruments.gps_failure = failure
    assert 3 < held.sail(6, until=lambda: held.state.hold != "station") <= 5
    assert (held.state.hold, held.state.buzzer) == ("heading", True) and "position" in held.state.alarms
    assert held.wander_m < 1 and held.state.north_m is None
    assert held.press("anchor").reason == "no_position"
    held.instruments.gps_failure = None
    held.sail(3)
    assert held.state.hold == "heading" and held.swing_deg < 2


@pytest.mark.parametrize("failure", ["silent", "frozen", "invalid", "jump"])
def test_losing_the_heading_ends_every_hold(target, failure):
    held = anchored(target, fit=fitted(heading_sentences=("THS", "HDT")))
    held.instruments.compass_failure = failure
    held.sail(1.5)
    held.instruments.compass_failure = None
    held.sail(3)
    assert held.state.hold == "station" and not held.state.alarms
    held.instruments.compass_failure = failure
    assert 3 < held.sail(6, until=lambda: held.state.hold != "station") <= 5
    assert (held.state.hold, held.state.alarms, held.state.buzzer) == ("off", {"heading"}, True)
    assert held.swing_deg < 3
    held.instruments.compass_failure = None
    held.sail(3)
    assert held.state.hold == "off" and held.state.command == (0, 0, 0)
    assert not held.press("engage").alarms


def test_a_noiseless_compass_is_trusted_until_it_ignores_the_helm(target):
    held = Held(target, LAUNCH, fit=fitted(heading_noise_deg=0)).settle("hold", 0, 0, 10)
    assert held.state.hold == "heading"
    held.instruments.compass_failure = "frozen"
    held.sail(2, stick=(0, 0, 0.6))
    assert held.sail(6, until=lambda: held.state.hold == "off") < 3 and held.state.alarms == {"heading"}


def test_a_hold_that_steers_the_wrong_way_gives_up(target):
    held = Held(target, LAUNCH).settle("hold", 0.2, 60, 1)
    held.hull.jets = dataclasses.replace(held.boat.jets)
    object.__setattr__(
        held.hull.jets, "spacing_m", -held.boat.jets.spacing_m
    )  # port and starboard are crossed
    held.sail(30, until=lambda: held.state.hold == "off")
    assert (held.state.reason, held.state.buzzer) == ("off_course", True) and held.swing_deg < 35


@pytest.mark.parametrize(
    ("seconds", "inputs"),
    [
        (0.1, {"switches": {"kill"}}),
        (2.2, {"switches": {"engage"}}),
        (0.1, {"switches": {"port_out"}}),
        (0.1, {"broken": {"yaw"}}),
        (0.1, {"switches": {"handover"}, "computer": (0, 0, 0)}),
    ],
)
def test_what_ends_a_hold_ends_it_for_good(target, seconds, inputs):
    held = anchored(target, seconds=1)
    held.sail(0.1, computer=inputs.get("computer"))
    held.sail(seconds, **inputs)
    held.sail(0.5)
    assert held.state.hold == "off"
    for _ in range(2):
        held.press("engage")
    assert (held.state.mode, held.state.hold, held.state.command) == ("manual", "off", (0, 0, 0))


def test_each_button_is_a_press_for_on_and_a_press_for_off_and_the_lamp_shows_it(target):
    held, lamps = Held(target, LAUNCH), {}
    for button, hold in ("hold", "heading"), ("anchor", "station"), ("anchor", "off"), ("hold", "heading"):
        assert held.press(button).hold == hold
        seen = []
        held.sail(1.3, until=lambda: seen.append(held.state.lamp))  # noqa: B023
        lamps[hold] = round(4 * sum(seen) / len(seen))
    assert lamps == {"off": 4, "heading": 3, "station": 2} and held.press("hold").hold == "off"


@pytest.mark.parametrize(("gps", "speed_mps", "hold"), [("RMC", 0.5, "station"), ("GGA", 2.5, "heading")])
def test_as_an_option_a_failed_computer_leaves_a_hold(target, gps, speed_mps, hold):
    held = Held(target, LAUNCH, fit=fitted(fix_sentences=(gps,)), extra=HOLD_ON_FAILURE)
    held.sail(0.2, computer=(0, 0, 0))
    assert held.press("handover", computer=(0, 0, 0)).mode == "computer"
    held.sail(30, computer=(0.15, 0, 0), until=lambda: held.hull.u > speed_mps)
    held.sail(0.5)
    assert (held.state.mode, held.state.hold, held.state.alarms) == ("fallback", hold, {"computer"})
    assert hold == "station" or held.press("anchor").reason == "too_fast"
    held.mark().sail(12)
    assert held.swing_deg < 2 and (abs(held.hull.u) < 0.15) == (hold == "station")
