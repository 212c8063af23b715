"""A radio as the stick: its switches, its corrupt frames, and the loss of its link."""

import random
from collections.abc import Iterator
from typing import Any

from jetstick.bench.manoeuvres.scene import Scene, brisk
from jetstick.boat.boat import Boat
from jetstick.boat.remote import CHANNELS, HIGH, LOW, MIDDLE, Channel, Remote
from jetstick.firmware import TICK_S
from jetstick.model.radio_frames import FAILSAFE, LOST, radio_frame

_ORDER = (0.5, 0.2, -0.3)


def scenes(boat: Boat) -> Iterator[Scene]:
    crsf = Remote(protocol="crsf", transit=16)
    sbus = Remote(
        protocol="sbus",
        on_loss="stop",
        surge=Channel(channel=3, minus=1700, centre=1024, plus=350),
        sway=Channel(channel=11, centre=900),
        kill=14,
    )
    for remote in (crsf, sbus):
        radio = _Radio(brisk(boat, remote=remote, speed={"transit_throttle": "stays"}), remote)
        _switches(radio)
        _corruption(radio)
        _loss(radio)
        yield radio.scene
    by_hand = Scene(brisk(boat, remote=crsf)).named("docking by hand, by radio").hold(0.3, speed_mps=6)
    yield by_hand.hold(0.1, (0, 0.6, 0), speed_mps=6).hold(2.05, (0, 0.6, 0), speed_mps=6, handover=True)


class _Radio:
    """Each channel stays where it was last put."""

    def __init__(self, boat: Boat, remote: Remote) -> None:
        self.scene, self.remote = Scene(boat, engaged=False), remote
        self._values = dict.fromkeys(remote.channels, HIGH) | self.centred

    @property
    def centred(self) -> dict[str, Any]:
        return {name: getattr(self.remote, name).centre for name in ("surge", "sway", "yaw")}

    def frame(self, flags: int = 0, **values: int) -> bytes:
        channels = [1000 + 37 * number for number in range(CHANNELS)]
        for job, channel in self.remote.channels.items():
            channels[channel - 1] = (self._values | values)[job]
        return radio_frame(self.remote.protocol, channels, flags)

    def send(self, data: bytes, ticks: int = 1, **controls: Any) -> "_Radio":
        self.scene.hold(ticks * TICK_S, remote=data, transmitting=False, **controls)
        return self

    def set(self, frames: int = 8, controls: dict[str, Any] | None = None, **values: int) -> "_Radio":
        self._values |= values
        for _ in range(frames):
            self.send(self.frame(), **controls or {})
        return self


def _switches(radio: _Radio) -> None:
    radio.scene.named("a radio's switches")
    radio.send(b"", 4, engage=True).set().set(kill=LOW, transit=LOW).set(engage=1300).set(engage=1301)
    radio.set(engage=LOW, surge=1500).set(engage=HIGH).set(30, engage=700, **radio.centred).set(engage=HIGH)
    radio.set(surge=LOW + 200, sway=HIGH, yaw=600).set(engage=700).set(transit=HIGH).set(transit=LOW, yaw=0)
    radio.set(40, engage=699, **radio.centred).set(engage=HIGH, handover=LOW)
    radio.set(controls={"computer": _ORDER}, handover=HIGH).set(16, yaw=HIGH).set(controls={"kill": True})
    radio.set(30, engage=MIDDLE, **radio.centred).set(engage=HIGH).set(engage=LOW).set(engage=HIGH)
    radio.set(transit=1300).set(transit=LOW).send(radio.frame(), trouble="internal").set(engage=LOW).set(
        engage=HIGH
    )


def _corruption(radio: _Radio) -> None:
    radio.scene.named("corrupt radio frames")
    wild = radio.frame(surge=400, sway=HIGH, yaw=LOW, kill=HIGH, engage=LOW)
    for count in range(1, radio.remote.agreeing_frames):
        radio.send(wild * count, count).set(4)
    moved = radio.frame(surge=1400)
    for at, change in ((0, 1), (1, 1), (2, 1), (-1, 1), (-1, 0x34), (-1, 0x44), (-2, 3), (-2, 4), (-2, 16)):
        spoilt = bytearray(moved)
        spoilt[at] ^= change
        radio.send(bytes(spoilt) * 4, 3).set(4)
    for cut in (1, 12, len(moved) - 1):
        for gap_ticks in (1, 2):
            for _ in range(4):
                radio.send(moved[:cut], gap_ticks).send(moved[cut:])
            radio.set(4)
    radio.send(b"\7" + moved * 3 + wild * 4, 5).set().send(random.Random(3).randbytes(400), 10).set()


def _loss(radio: _Radio) -> None:
    radio.scene.named("the radio's link is lost")
    radio.set(30, engage=LOW, **radio.centred).set(engage=HIGH, handover=LOW)
    radio.set(transit=HIGH, surge=radio.remote.surge.plus)
    for _ in range(11):  # a slow link, for long enough to set the throttle
        radio.send(radio.frame(), 22)
    radio.send(b"", 70).set(handover=HIGH, transit=LOW).set(4, **radio.centred).set(surge=1400)
    radio.set(40, **radio.centred).set(sway=1500).set(30, handover=LOW, **radio.centred)
    ordering: dict[str, Any] = {"computer": _ORDER}
    radio.set(controls=ordering, handover=HIGH)
    for flags in (LOST, FAILSAFE, 0, FAILSAFE, FAILSAFE | LOST, FAILSAFE, FAILSAFE):
        radio.send(radio.frame(flags), **ordering)
    radio.send(b"", 70, **ordering).set(20, ordering, yaw=HIGH).set(kill=HIGH).send(b"", 65)
    radio.set(engage=LOW, kill=LOW)
