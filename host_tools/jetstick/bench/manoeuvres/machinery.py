"""Position feedback, drives that take a speed, and motors that reverse."""

import dataclasses
import math
import random
from collections.abc import Iterator
from typing import Any

from jetstick.bench.manoeuvres.harbour import random_stick
from jetstick.bench.manoeuvres.scene import QUICK, Scene, brisk, varied
from jetstick.boat.boat import Boat
from jetstick.boat.feedback import Feedback, Sensor
from jetstick.boat.outputs import Output, Outputs
from jetstick.jets.kinds import GEOMETRIES
from jetstick.jets.table import Jets, Rates

_RATES = Rates(nozzle_deg_per_s=120, bucket_stroke_s=0.5, throttle_rise_s=0.4, throttle_fall_s=0.3)
_SENSORS = Feedback(patience_s=0.3, port_nozzle=Sensor(low=52000, centre=30000, high=12000))
_SPEED = Output(drive="speed")
_DRIVES = Outputs(
    port_nozzle=_SPEED,
    port_bucket=Output(drive="speed", reversed=True, dead_zone_us=20),
    stbd_nozzle=Output(drive="solenoid"),
)
_AHEAD, _ASTERN = (0.8, 0.0, 0.0), (-0.9, 0.0, 0.0)


def scenes(boat: Boat) -> Iterator[Scene]:
    kind = boat.jets.kind if boat.jets.geometry.has_bucket else "split-duct"
    yield _failing_servos(Scene(_refitted(boat, kind, feedback=_SENSORS)))
    yield _slow_servos(
        Scene(_refitted(boat, kind, feedback=Feedback(sensors=("stbd_nozzle", "port_bucket"))))
    )
    driven = _refitted(boat, "steered-bucket", feedback=_SENSORS, outputs=_DRIVES)
    yield _drives(Scene(driven, speed_given=False))
    yield _straining(Scene(driven))
    yield _turning(Scene(_refitted(boat, "azimuth", feedback=_SENSORS, outputs=Outputs(stbd_nozzle=_SPEED))))


def reversing_scenes(boat: Boat) -> Iterator[Scene]:
    rates = dataclasses.replace(QUICK, reverse_pause_s=0.06, arming_s=0.3)
    yield _reversing(Scene(_refitted(boat, "reversible", rates=rates)))


def _refitted(boat: Boat, kind: str, **tables: Any) -> Boat:
    """The boat with jets of this kind in the same places, no hull, and no machinery but what is named."""
    old, keys = boat.jets, dict[str, Any]()
    if not GEOMETRIES[kind].turns_round:
        keys = {
            "max_astern_n": old.max_astern_n or old.max_ahead_n / 2,
            "max_angle_deg": old.max_angle_deg or 30.0,
        }
    jets = Jets(kind=kind, spacing_m=old.spacing_m, arm_m=old.arm_m, max_ahead_n=old.max_ahead_n, **keys)
    bare = varied(boat, hull=None, hold=None, feedback=None, outputs=Outputs())
    return brisk(bare, jets=jets, **{"rates": _RATES} | tables)


def _mended(scene: Scene) -> Scene:
    return scene.hold(0.05).press("engage").hold(0.1)


def _failing_servos(scene: Scene) -> Scene:
    limit_deg = scene.boat.jets.angle_limit_deg
    jam: dict[str, Any] = {"feedback": {"port_bucket": 0.0}}
    scene.named("a bucket jams ahead").hold(0.6, _AHEAD).hold(0.5, _ASTERN, **jam).hold(
        0.4, (-1, 0, 0.5), **jam
    )
    scene.hold(0.15, (-0.98, 0, 0), **jam).hold(0.3, **jam).hold(0.3, (0.3, 0, -0.7), **jam).hold(
        0.1, (0.5, 0, 0), port_out=True, **jam
    )
    scene.named("acknowledged, and still jammed").press("engage", **jam).hold(0.4, **jam)
    _mended(scene).named("a bucket jams astern").hold(0.6, _ASTERN)
    for seconds, stick in (0.6, (0.5, 0, 0.4)), (0.1, (0.99, 0, 0)), (0.15, (-0.6, 0, 0.3)):
        scene.hold(seconds, stick, feedback={"stbd_bucket": 1.0})
    _mended(scene).named("a nozzle jams in transit")
    scene.hold(0.7, (0.6, 0, 1), transit=True, feedback={"stbd_nozzle": 0.3 * limit_deg})
    _mended(scene).named("a nozzle runs away")
    for step in range(10):
        scene.hold(0.05, _AHEAD, feedback={"port_nozzle": -limit_deg * step / 9})
    scene.hold(0.3, _AHEAD, feedback={"port_nozzle": -limit_deg})
    _mended(scene).named("one wild reading").hold(0.01, feedback={"port_nozzle": None}).hold(0.05)
    scene.named("a sensor out of range")
    for angle_deg in (-2.5 * limit_deg, 2.5 * limit_deg):
        _mended(scene.hold(0.2, feedback={"stbd_nozzle": angle_deg}).hold(0.05))
    gone: dict[str, Any] = {"feedback": dict.fromkeys(scene.boat.followers)}
    scene.named("the converter is missing").hold(0.2, _AHEAD, **gone).press("engage", **gone).hold(
        0.15, **gone
    )
    scene.named("the kill cord").hold(0.05, kill=True).hold(0.02).press("engage").hold(0.05)
    return scene.press("engage").hold(0.1)


def _slow_servos(scene: Scene) -> Scene:
    limit_deg, neutral = scene.boat.jets.angle_limit_deg, scene.boat.jets.neutral_bucket
    for step in range(50):
        feedback = {
            "port_bucket": neutral * (1 - step / 49),
            "stbd_nozzle": 0.2 * limit_deg * math.sin(step / 8),
        }
        scene.named("a slow bucket").hold(0.03, (0.6, 0.6, 0), feedback=feedback)
    for step in range(30):
        scene.hold(0.03, _ASTERN if step > 8 else (0, 0, 0), feedback={"port_bucket": step / 29})
    return scene


def _drives(scene: Scene) -> Scene:
    """With simulated motors in the loop."""
    scene.named("drives walk her").hold(1.2, (0, 1, 0)).hold(0.8, (0.3, -0.5, 0.2))
    scene.named("drives steer her").hold(0.5, (0.7, 0, 0.8), transit=True)
    scene.named("a drive jams").hold(0.8, _ASTERN, jammed=2)
    scene.named("a drive on trial").hold(0.05).press("engage").hold(0.6, _AHEAD)
    scene.named("drives in a fault").hold(0.3, (0.8, 0, 1), transit=True, trouble="internal").press("engage")
    return scene.named("drives with bad settings").hold(0.2, _ASTERN).hold(0.05, _AHEAD, trouble="settings")


def _straining(scene: Scene) -> Scene:
    """Against something that holds it just short of its command."""
    scene.named("a drive strains, and rests").hold(5.4, feedback={"port_nozzle": 1.5})
    return scene.hold(0.15, feedback={"port_nozzle": 4.5}).hold(0.1, trouble="bench")


def _turning(scene: Scene) -> Scene:
    scene.named("drives turn through astern").hold(1.2, (-0.6, 0, 0.3), transit=True)
    scene.hold(0.5, (-0.6, 0, -0.5), transit=True).hold(0.4, (-0.6, 0, 0.5), transit=True)
    return scene.named("a drive jams astern").hold(0.6, _AHEAD, feedback={"stbd_nozzle": -178.0})


def _reversing(scene: Scene) -> Scene:
    rng = random.Random(3)
    scene.named("motors reverse").hold(0.3, _AHEAD).hold(0.5, _ASTERN).hold(0.5, (0, 1, 0)).hold(0.5, _ASTERN)
    for move in range(24):
        scene.hold(rng.choice((0.05, 0.15, 0.3)), random_stick(rng), transit=move >= 16)
    scene.named("motors after a fault").hold(0.2, _ASTERN).hold(0.1, trouble="internal").press("engage")
    scene.hold(0.2, _AHEAD).named("the ESCs arm again").hold(0.1, kill=True).hold(0.02)
    return scene.press("engage").press("engage").hold(0.45, _AHEAD)
