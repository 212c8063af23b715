"""Main computers of each sort, their failures, and rivals for command."""

from collections.abc import Iterator

from jetstick.bench.manoeuvres.scene import Scene, brisk
from jetstick.boat.boat import Boat
from jetstick.boat.links import Computer
from jetstick.model.frames import MANUAL_CONTROL, frame
from jetstick.model.orders import MANUAL, UNUSED, heartbeat, servo_outputs

_PILOT, _COMPANION = (1, 1), (1, 191)
_MEMORY_S = 2.55


def scenes(boat: Boat) -> Iterator[Scene]:
    yield _rivals(Scene(brisk(boat, computer={"timeout_ms": 100})))
    yield _complaints(Scene(brisk(boat, computer={"timeout_ms": 50})))
    rover = Scene(brisk(boat, computer={"axes": "rover", "component_id": 190})).named("Rover's axes")
    rover.send("mavlink", _manual(UNUSED, 300, -700, UNUSED)).press("handover")
    yield rover.send("mavlink", _manual(0, UNUSED, 100) + _manual(0, 900, 900, component=1)).hold(0.02)


def autopilot_scenes(boat: Boat) -> Iterator[Scene]:
    yield _skid(Scene(brisk(boat, computer=Computer(input="ardupilot-skid", timeout_ms=100))))
    omni = Computer(input="ardupilot-omni", outputs=(8, 9, 16, 1), min_us=1100, max_us=1900)
    scene = Scene(brisk(boat, computer=omni)).named("an omni frame").hold(0.05, computer=(0, 0, 0))
    scene.press("handover").hold(0.05, computer=(0.4, -0.3, 0.5)).hold(0.05, computer=(-1, 0.7, -0.1))
    yield scene.send("mavlink", servo_outputs({8: 1500, 9: 1900, 16: 1500}, _PILOT)).hold(0.02)


def _manual(x: int = 0, y: int = 0, z: int = 0, r: int = 0, *, component: int = 190, **to: int) -> bytes:
    payload = MANUAL.pack(x, y, z, r, 0, to.get("target", 1))
    return frame(MANUAL_CONTROL, payload, (to.get("system", 255), component))


def _rivals(scene: Scene) -> Scene:
    idle, third, stranger = _manual(component=25), _manual(5, component=26), _manual(system=9)
    scene.named("two ground stations")
    for asking in (_manual(800), _manual(y=800), _manual(r=800), _manual(1, 1, 0, 1), _manual(1200)):
        scene.hold(0.11).send("mavlink", idle + _manual(component=26) + asking + third + idle)
        scene.press("handover").hold(0.02)
    scene.send("mavlink", _manual(2000, component=7)).send("mavlink", _manual(300)).press("handover")
    for other in (idle, idle, third, _manual(system=9, target=3), b""):
        scene.send("mavlink", _manual(600) + other).hold(0.03)
    scene.hold(_MEMORY_S - 0.25, computer=(0.6, 0, 0)).send("mavlink", _manual(system=9, target=3))
    for _ in range(6):
        scene.send("mavlink", stranger).hold(0.05, computer=(0.6, 0, 0))
    scene.hold(0.15).send("mavlink", stranger + _manual(y=UNUSED, r=400)).press("handover")
    return scene.send("mavlink", _manual(UNUSED, UNUSED, UNUSED, UNUSED)).hold(0.12)


def _complaints(scene: Scene) -> Scene:
    scene.named("refused handovers")
    heard = [frame(30, b"\1", _PILOT), b"\1\2", heartbeat(_PILOT), b"\3", servo_outputs({1: 1500}, _PILOT)]
    for data in (*heard, _manual(system=7), _manual(target=0), _manual(r=UNUSED)):
        scene.send("mavlink", data).press("handover")
    scene.named("a slow computer").send("mavlink", _manual(100))
    for gap_s in (0.045, 0.045, 0.045, 0.05, 0.05, 0.05, 0.02, 0.05, 0.05):
        scene.hold(gap_s).send("mavlink", _manual(100), handover=True)
    scene.hold(_MEMORY_S).press("handover").send("mavlink", _manual(200)).press("handover").hold(0.05)
    scene.named("an ignored stream")
    for data in (_manual(target=4), _manual(target=4), servo_outputs({1: 1500}, _PILOT)):  # each is told once
        scene.send("mavlink", data).hold(0.1).send("mavlink", data).hold(_MEMORY_S)
    return scene


def _skid(scene: Scene) -> Scene:
    def outputs(left: int, right: int, sender: tuple[int, int] = _PILOT, port: int = 0) -> bytes:
        return servo_outputs({1: left, 2: 1234, 3: right}, sender, port)

    ahead, armed, disarmed = outputs(1700, 1600), heartbeat(_PILOT), heartbeat(_PILOT, False)
    scene.named("an autopilot").send("mavlink", armed + heartbeat((3, 1), False) + ahead).hold(0.11)
    for data in (_manual(500, target=2), heartbeat(_COMPANION) + ahead, disarmed + ahead, armed + ahead):
        scene.send("mavlink", data).press("handover")
    for pulses in ((900, 2100), (2000, 1000), (1250, 1499), (899, 1500), (1500, 2101), (1501, 1000), (0, 0)):
        scene.send("mavlink", outputs(*pulses))
    others = heartbeat(_COMPANION, False), heartbeat((3, 1), False), outputs(1000, 1000, port=1)
    for data in (*others, outputs(1000, 1000, _COMPANION), outputs(1000, 1000, (3, 1))):
        scene.send("mavlink", ahead + data)
    scene.send("mavlink", ahead).named("it is disarmed").send("mavlink", disarmed).hold(0.02).send(
        "mavlink", armed + ahead
    )
    scene.press("handover").named("its heartbeat stops")
    for _ in range(26):
        scene.send("mavlink", ahead).hold(0.09)
    scene.send("mavlink", armed + ahead).press("handover").named("its outputs go dead")
    return scene.send("mavlink", outputs(0, 0)).hold(0.15)
