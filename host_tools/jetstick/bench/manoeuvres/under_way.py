"""Under way: transit, a jet out, and what the speed does."""

import random
from collections.abc import Iterator
from typing import Any

from jetstick.bench.manoeuvres.harbour import random_stick
from jetstick.bench.manoeuvres.scene import Scene, brisk, varied
from jetstick.boat.boat import Boat
from jetstick.model.nmea import sentence
from jetstick.signals import CENTRED, Axes

_SIDEWAYS = (0.2, 0.6, 0.0)


def steering_scenes(boat: Boat) -> Iterator[Scene]:
    yield _in_transit(Scene(boat).named("transit at speed"))
    yield _steering(Scene(brisk(boat)).named("steer"), seed=1, speeds=(0.0, 2.5, 5.0, 9.0, 14.0))
    yield _steering(Scene(brisk(boat)).named("steer astern"), seed=2, speeds=(-2.5, -1.0))
    short = {"arm_m": boat.jets.nearest_valid_arm_m(0.7 * boat.jets.spacing_m)}
    yield _steering(
        Scene(brisk(varied(boat, hull=None, speed={"pivot_shift_m": None}), jets=short)), 3, (-2.0,)
    )
    yield _changing_over(Scene(brisk(boat)))


def scenes(boat: Boat) -> Iterator[Scene]:
    yield from steering_scenes(boat)
    yield _false_speeds(Scene(brisk(boat)))
    yield _many_sources(Scene(brisk(boat)))
    yield Scene(brisk(boat)).named("a log wakes up").hold(1.1).hold(0.15, speed_mps=0.6)
    yield _by_hand(Scene(brisk(boat)))
    yield _no_sensor(Scene(brisk(boat)))
    yield _dead_log(Scene(brisk(boat, hull=None)))
    yield _cruising(Scene(brisk(boat, speed={"transit_throttle": "stays"})))


def _gps(speed_mps: float, talker: str = "GP") -> bytes:
    return sentence(f"{talker}VTG,,T,,M,,N,{3.6 * speed_mps:.3f},K")


def _in_transit(scene: Scene) -> Scene:
    """With the boat's own rates and nozzle limit."""
    speed_mps = 1.5 * scene.boat.speed.transit_above_mps
    for seconds, stick in (
        (1.5, (1, 0, 1)),
        (0.7, (0.15, 0, -1)),
        (0.8, (1, 0, 0.7)),
        (1.6, (-1, 0, 0.7)),
        (1, (0, 0, -1)),
    ):
        scene.hold(seconds, stick, speed_mps=min(speed_mps, 50.0))
    return scene


def _steering(scene: Scene, seed: int, speeds: tuple[float, ...]) -> Scene:
    """With both jets and with each alone. The speed comes up gently enough to be believed."""
    rng, speed_mps = random.Random(seed), speeds[0]
    for step in range(22 * len(speeds)):
        speed_mps += min(max(speeds[step // 22] - speed_mps, -0.25), 0.25)
        out = rng.choice(
            [{}, {"port_out": True}, {"stbd_out": True}] * 5 + [{"port_out": True, "stbd_out": True}]
        )
        scene.hold(0.1, random_stick(rng), speed_mps=speed_mps, transit=not out or step % 2 == 0, **out)
    return scene


def _changing_over(scene: Scene) -> Scene:
    scene.named("change over")
    for stick in ((0.6, 0, 0.15), (0, 0.5, 0.4), (-0.5, 0.3, -0.2)):
        for transit, seconds in ((False, 0.5), (True, 1.0), (False, 0.5)):
            scene.hold(seconds, stick, transit=transit, speed_mps=1.0)
    stick = (0.8, 0.0, -0.7)
    for ending in ({"stick": (0.5, 0, -0.7)}, {"stick": (0.8, 0, -0.4)}, {"port_out": True}, {"kill": True}):
        scene.named("a change of mode is cut short").hold(0.3, stick, speed_mps=1.0)
        controls: dict[str, Any] = {"stick": stick, "transit": True, "speed_mps": 1.0}
        scene.hold(0.1, **controls).hold(0.15, **controls | ending)
    return scene


def _false_speeds(scene: Scene) -> Scene:
    scene.named("a second of nonsense").hold(0.2, _SIDEWAYS, speed_mps=0.2).hold(
        1.0, _SIDEWAYS, speed_mps=6.0
    )
    scene.hold(0.5, _SIDEWAYS, speed_mps=0.3).named("a zero beside the truth")
    for _ in range(8):
        scene.hold(0.1, speed_mps=6.0).hold(0.1, speed_mps=0.3)
    scene.named("a false fall").hold(0.3, speed_mps=1.0).hold(0.2, speed_mps=9.0).hold(
        0.1, speed_mps=1.0
    ).hold(0.4, speed_mps=6.0)
    scene.named("a true fall").hold(1.4, speed_mps=3.7).hold(0.2, speed_mps=3.45)
    scene.hold(0.3, speed_mps=3.2).hold(1.3, speed_mps=3.199).hold(0.1, speed_mps=3.5)
    scene.named("across the line").hold(0.1, speed_mps=3.8).hold(0.2, speed_mps=4.0).hold(
        1.3, speed_mps=4.001
    )
    scene.hold(1.4, (1, 0, 0), speed_mps=0.0).named("driven hard")
    for step in range(1, 9):
        scene.hold(0.1, (1, 0, 0), speed_mps=0.6 * step)
    for speed_mps, surge in ((5.6, 0.0), (6.6, 0.0), (8.5, -1.0)):
        scene.named("a slow sensor").hold(1.05, (surge, 0, 0)).hold(0.01, (surge, 0, 0), speed_mps=speed_mps)
    return scene


def _many_sources(scene: Scene) -> Scene:
    scene.named("a log stuck at zero")
    for step in range(24):
        scene.hold(
            0.2, (0.5, 0, 0.2), speed_mps=0.5, nmea=_gps(2.222 if step < 8 else 2.223 + 0.2 * (step - 8))
        )
    scene.named("talkers and sentences that differ in one letter")
    for line in ("HPVTG,,T,,M,,N,24,K", "GPRMC,,A,,,,,12.5", "GPVTG,,T,,M,,N,19,K", "HPVTG,,T,,M,,N,19,K"):
        scene.send("nmea", sentence(line), speed_mps=0.5).hold(0.05, speed_mps=0.5)
    scene.named("more talkers than places")
    for number, talker in enumerate(("GN", "GL", "GA", "GB", "II", "IN", "EC", "GN", "SD")):
        scene.send("nmea", _gps(5.3 + 0.05 * (number % 4) - 5 * (talker == "SD"), talker), speed_mps=0.5)
    return scene.hold(0.1)


def _by_hand(scene: Scene) -> Scene:
    def ask(seconds: float, stick: Axes = _SIDEWAYS, **controls: Any) -> Scene:
        controls = {"speed_mps": 4.5} | controls
        return scene.hold(0.15, stick, **controls).hold(seconds, stick, engage=True, **controls)

    scene.named("docking mode by hand")
    ask(2.1).hold(0.1, _SIDEWAYS, speed_mps=4.5, transit=True)
    ask(2.1, (0.0, -0.6, 0.0), transit=True)
    ask(0.1, (0, 0.6, 0.4)).hold(2, _SIDEWAYS, engage=True, speed_mps=4.5)
    ask(2.05)
    for step in range(1, 8):
        scene.hold(0.1, CENTRED, speed_mps=4.5 + 0.25 * step)
    return ask(2.05, speed_mps=6.25).hold(0.05, kill=True, speed_mps=6.25)


def _no_sensor(scene: Scene) -> Scene:
    scene.named("a line with no speed in it")
    for seconds, stick, out in (
        (2, (1, 0, 0), False),
        (1, (1, 0, 0.3), True),
        (2, (-1, 0, 0), False),
        (1.2, (-1, 0, 0), True),
    ):
        scene.hold(seconds, stick, stbd_out=out, nmea=sentence("GPVTG,,T,,M,,N,,K,N"))
    return (
        scene.named("a log that dies")
        .hold(0.1, kill=True)
        .hold(0.1, speed_mps=4.1)
        .hold(0.1)
        .press("engage")
        .press("engage")
        .hold(6.2, (-0.1, 0, 0))
    )


def _dead_log(scene: Scene) -> Scene:
    scene.named("a dead log and no hull").hold(0.1, speed_mps=4.05).hold(4.9).hold(0.3, (0.6, 0, 0.1))
    return scene.hold(2, (0.2, 0, 0.1))


def _cruising(scene: Scene) -> Scene:
    scene.named("a throttle that stays").hold(1.3, (0.7, 0, 0), transit=True).hold(0.2, transit=True)
    scene.hold(0.2, (1, 0, 0), transit=True).hold(1.3, (0.3, 0, 0), transit=True).hold(
        1.2, (0.1, 0, 0), transit=True
    )
    for ending in (
        {"stick": (-0.1, 0, 0)},
        {"transit": False},
        {"broken": frozenset({"surge"})},
        {"kill": True},
    ):
        scene.hold(0.2, transit=True).hold(1.2, (0.2, 0, 0), transit=True)
        controls: dict[str, Any] = {"transit": True, **ending}
        scene.hold(0.1, **controls)
    return scene
