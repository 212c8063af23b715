"""Who is in command: every mode, refusal and alarm."""

from collections.abc import Iterator

from jetstick.bench.manoeuvres.scene import Scene, brisk
from jetstick.boat.boat import Boat
from jetstick.boat.stick import AXES, Stick
from jetstick.firmware import layout as fw

_ORDER = (0.3, -0.4, 0.1)
_LAMP_S = 1.3  # one round of its pattern


def scenes(boat: Boat) -> Iterator[Scene]:
    boat = brisk(boat)
    yield _engaging(Scene(boat, engaged=False, first_tick=fw.TICK_MASK - 300))
    yield _taking_over(Scene(boat, first_tick=0x1234_5678))
    yield _broken_wires(Scene(boat))
    yield _troubles(Scene(boat, engaged=False))


def _engaging(scene: Scene) -> Scene:
    scene.named("power up").hold(0.03, engage=True, handover=True, kill=True).hold(0.03).press("engage")
    scene.hold(_LAMP_S, computer=_ORDER).press("handover", computer=_ORDER)
    scene.named("engage off centre").hold(0.1, (0, 0.06, 0)).press("engage", (0, 0.06, 0)).hold(
        0.15, (-1, 0, 0)
    )
    scene.press("engage").hold(0.3)
    for ticks in (1, 2, 3):  # only the last outlasts the debounce
        scene.named("a bouncing button").hold(0.005 * ticks, engage=True).hold(0.02)
    for ticks in (1, 2, 3):
        scene.named("a bouncing switch").hold(0.02, transit=True).hold(0.005 * ticks)
        scene.hold(0.005, transit=True).hold(0.005)
    scene.named("hand over to nobody").hold(0.3).press("handover")
    scene.named("disengage").hold(1.95, engage=True).hold(0.05).hold(0.1, (0.3, 0, 0), engage=True).hold(0.2)
    scene.hold(1.955, engage=True).hold(0.2).press("engage").hold(0.2, (1, 0, 0.4))
    scene.named("the kill cord").hold(0.005, (1, 0, 0), kill=True).hold(0.02, (1, 0, 0))
    scene.hold(_LAMP_S, kill=True).press("engage", kill=True).press("handover", kill=True).hold(0.1).press(
        "engage"
    )
    for _ in range(fw.EVENTS + 6):
        scene.named("many refusals").press("handover")
    return scene.hold(0.3)


def _taking_over(scene: Scene) -> Scene:
    def hand_over() -> Scene:
        return scene.hold(0.2, computer=_ORDER).press("handover", computer=_ORDER)

    scene.named("hand over off centre").hold(0.1, (0, 0, 0.2), computer=_ORDER)
    scene.press("handover", (0, 0, 0.2), computer=_ORDER)
    hand_over().named("knocks").press("handover", computer=_ORDER).press("engage", computer=_ORDER)
    for stick in ((0, 0.08, 0), (1, 0, 0), (-1, 0, 0), (0, 0, -0.3), (0, 0, 0.04)):
        scene.hold(0.04, stick, computer=_ORDER).hold(0.03, computer=_ORDER)
    for _ in range(3):
        scene.hold(0.02, (0.5, 0, 0), computer=_ORDER).hold(0.01, computer=_ORDER).hold(
            0.02, (-0.5, 0, 0), computer=_ORDER
        )
    scene.hold(_LAMP_S, computer=_ORDER)
    for seconds, push in ((0.1, (0.5, 0, 0)), (0.1, (0, -1, 0)), (0.3, (0, 0, 0.1)), (0.6, (-0.051, 0, 0))):
        scene.named("take over").hold(seconds, push, computer=_ORDER)
        hand_over()
    scene.named("the computer fails").hold(0.35 + _LAMP_S).press("handover")
    hand_over().hold(0.4).hold(0.1, (0.5, 0, 0)).press("engage", (0.5, 0, 0))
    return scene.hold(0.15)


def _broken_wires(scene: Scene) -> Scene:
    centre, (low, high) = 32768, Stick().axes[0].healthy
    for counts in (low, high, low - 1, high + 1):
        scene.named("the ends of the range").hold(0.06, adc=(counts, centre, centre)).hold(0.2)
    scene.named("a loose wire").hold(0.01, broken=frozenset({"yaw"})).press("handover", computer=_ORDER)
    for _ in range(14):
        scene.hold(0.005, (0, 0, 0.5), broken=frozenset({"yaw"})).hold(0.005, (0, 0, 0.5))
    scene.hold(0.25, (0, 0, 0.5)).hold(0.05, (0, 0, 0.05)).hold(0.1)
    for axis in AXES:
        scene.named("one broken wire").hold(0.15, (0.6, -0.5, 0.4), broken=frozenset({axis})).hold(0.2).press(
            "engage"
        )
    two, one = frozenset({"surge", "yaw"}), frozenset({"sway"})
    scene.named("two broken wires").hold(_LAMP_S, (0.5, 0.5, 0), broken=two).hold(0.2, broken=two)
    scene.press("engage", broken=two).hold(2, engage=True, broken=two).hold(0.25, broken=one).press(
        "engage", broken=one
    )
    scene.named("a broken wire under the computer").hold(0.1, computer=_ORDER, broken=one)
    for broken in (one, two):
        scene.press("handover", computer=_ORDER, broken=one).hold(0.1, computer=_ORDER, broken=broken)
        scene.press("handover", computer=_ORDER, broken=broken)
    scene.hold(0.3).press("engage").hold(0.05, computer=_ORDER).press("handover", computer=_ORDER)
    return scene.hold(0.4, broken=two)


def _troubles(scene: Scene) -> Scene:
    scene.named("after the watchdog").hold(0.15, trouble="watchdog").press("engage").hold(0.2, (1, 0, 0))
    scene.named("an exception").hold(0.05, (1, 0, 0), trouble="internal").hold(0.2, trouble="internal")
    scene.press("engage").hold(0.1, kill=True).hold(0.15, kill=True, trouble="internal").hold(0.02).press(
        "engage"
    )
    scene.named("the log is not saved").hold(0.15, trouble="log")
    scene.named("the bench is in use").hold(_LAMP_S, trouble="bench").press("engage")
    return scene.named("damaged settings").hold(0.15, trouble="settings").press("engage").hold(0.4)
