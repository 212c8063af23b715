"""Heading hold and station keeping. Most of the readings are made up, so that few ticks show much."""

import math
import random
from collections.abc import Callable, Iterator
from typing import Any

from jetstick.bench.manoeuvres.scene import Scene, brisk, varied
from jetstick.boat.boat import Boat
from jetstick.boat.hold import Hold
from jetstick.boat.remote import Remote
from jetstick.jets.allocation import full_scale
from jetstick.jets.table import Jets
from jetstick.ship.instruments import fix_sentence, heading_sentence, place_deg, sentence
from jetstick.signals import CENTRED, Axes

Reading = Callable[[float], float]  # of the seconds since its part of the scene began
_STEP_S = 0.1
_CANNOT_WALK = Jets(
    kind="steered-bucket", spacing_m=4, arm_m=3, max_ahead_n=9e3, max_astern_n=5e3, max_angle_deg=20
)


def scenes(boat: Boat) -> Iterator[Scene]:
    if boat.hold and boat.hull:
        yield _afloat(boat)
    yield _on_station(_with_holds(boat, antenna_x_m=0.04, antenna_y_m=-0.02, watch_m=2.0))
    yield _instruments_fail(_with_holds(boat, max_thrust=0.5))
    yield _the_fix_freezes(_with_holds(boat))
    yield _nothing_stirs(_with_holds(boat))
    yield from _buttons(_with_holds(boat, on_computer_failure="hold"))
    yield from _slow_instruments(_with_holds(boat, variation_deg=7.0))
    yield from _under_way_from_the_start(_with_holds(boat, watch_m=1.0))
    yield _sentences(_with_holds(boat, variation_deg=-3.5))


def _with_holds(boat: Boat, **settings: Any) -> Boat:
    """Whatever her size, she is given the inertia of a lively launch."""
    boat = brisk(boat, hold=None, hull=None)
    scale = full_scale(boat)
    masses: dict[str, Any] = {
        "surge_mass_kg": scale.astern_n / 0.6,
        "sway_mass_kg": max(scale.sway_n / 0.2, scale.ahead_n / 50),
        "yaw_inertia_kg_m2": scale.yaw_nm / math.radians(8),
    }
    return varied(boat, hold=Hold(lag_s=0.15, **masses, **settings))


class _Feed:
    """Sends a noisy heading ten times a second, and a noisy fix five times."""

    def __init__(self, scene: Scene, origin_deg: tuple[float, float] = (50.0, -4.0)) -> None:
        self.scene, self._origin_deg, self._rng, self._steps = scene, origin_deg, random.Random(0), 0
        self.heading_deg = self.north_m = self.east_m = 0.0
        self.noise, self.fix_noise = 1.0, 1.0
        self.compass: tuple[str, ...] = ("HDT",)
        self.gps: tuple[str, ...] = ("GGA",)
        self.velocity_mps = (0.02, -0.03)

    def sail(
        self,
        seconds: float,
        stick: Axes = CENTRED,
        swing: Reading = lambda _: 0.0,
        surge: Reading = lambda _: 0.0,
        **controls: Any,
    ) -> "_Feed":
        """`swing` and `surge` are added to the heading and to the northing."""
        for step in range(round(seconds / _STEP_S)):
            nmea = self._readings(swing(step * _STEP_S), surge(step * _STEP_S))
            self.scene.hold(_STEP_S, stick, nmea=nmea, **controls)
        return self

    def press(self, button: str, **controls: Any) -> "_Feed":
        self.scene.press(button, **controls)
        return self

    def _readings(self, swing_deg: float, surge_m: float) -> bytes:
        gauss, self._steps = self._rng.gauss, self._steps + 1
        heading_deg = gauss(self.heading_deg + swing_deg, 0.1 * self.noise)
        text = b"".join(heading_sentence(name, heading_deg, gauss(0, 0.5)) for name in self.compass)
        noise_m = 0.03 * self.fix_noise
        place = place_deg(
            self._origin_deg, gauss(self.north_m + surge_m, noise_m), gauss(self.east_m, noise_m)
        )
        return text + b"".join(
            fix_sentence(name, place, self.velocity_mps) for name in self.gps * (self._steps % 2)
        )


def _wave(height: float, period_s: float) -> Reading:
    return lambda time_s: height * math.sin(math.tau * time_s / period_s)


def _afloat(boat: Boat) -> Scene:
    """With her own [hold], and the simulated boat's instruments."""
    scene = Scene(boat, speed_given=False).named("walk under heading hold").hold(1.3).press("hold")
    scene.hold(2, (0, 0.8, 0)).named("turn, and keep station").hold(0.5, (0, 0, 0.5)).press("anchor")
    return scene.hold(2)


def _on_station(boat: Boat) -> Scene:
    """Across north, the equator and the date line."""
    feed = _Feed(Scene(boat).named("keep station"), (-1e-6, 179.999999))
    feed.compass, feed.gps = ("THS", "ROT"), ("RMC",)
    feed.sail(0.8).press("anchor").sail(1).scene.named("she hunts")
    feed.compass = ("THS",)
    feed.sail(1.6, swing=_wave(0.9, 0.8), surge=_wave(0.5, 1.6))
    feed.sail(3.2, swing=_wave(4, 1.6), surge=_wave(0.5, 1.6)).scene.named("she is blown off")
    feed.sail(2.6, swing=lambda time_s: 2 * time_s, surge=lambda time_s: 1.5 * time_s)
    feed.sail(2, swing=lambda time_s: 5 - time_s, surge=lambda time_s: 3.9 - 2 * time_s)
    feed.scene.named("the fix jumps")
    feed.heading_deg, feed.east_m = 2.0, 30.0
    feed.sail(2.4).press("engage").scene.named("the stick moves her")
    feed.sail(0.8, (0, 0.6, 0), swing=lambda time_s: -time_s, surge=lambda time_s: 2.5 * time_s)
    feed.north_m = 2.0
    feed.sail(0.4, (-0.2, -0.3, 0), surge=lambda time_s: time_s).sail(0.3, (0.15, 0, -0.15))
    feed.sail(0.3, (0, 0, 0.6), swing=lambda time_s: 5 * time_s).sail(1.4, swing=_wave(1.5, 2))
    feed.sail(0.3, (0.1, 1, 0)).scene.named("into transit")
    return feed.sail(0.3, (0.9, 0, 0), transit=True).press("hold", transit=True).sail(0.1).scene


def _instruments_fail(boat: Boat) -> Scene:
    feed = _Feed(Scene(boat).named("the compass jumps, and comes back"), (-33.9, 18.4))
    feed.heading_deg = 130.0
    feed.sail(0.8).press("anchor").sail(0.3)
    feed.north_m = 40.0
    feed.sail(0.2).scene.named("the GPS falls silent")
    feed.gps = ()
    feed.sail(0.3, swing=lambda _: 40.0).sail(0.2, swing=lambda _: -50.0).sail(0.2, swing=lambda _: 4.5)
    feed.sail(1).scene.named("the compass freezes")
    feed.noise = 0.0
    feed.sail(2.6).press("anchor").sail(1.7).press("hold")
    feed.noise = 1.0
    return feed.sail(0.2).scene


def _the_fix_freezes(boat: Boat) -> Scene:
    """A fix that changes only to the east has not."""
    feed = _Feed(Scene(boat).named("the fix freezes")).sail(2.6).press("anchor")
    feed.fix_noise = 0.0
    for feed.east_m in 0.03, -0.03, 0.03:
        feed.sail(0.2)
    return feed.sail(2.4).scene


def _nothing_stirs(boat: Boat) -> Scene:
    feed = _Feed(Scene(boat).named("the jets strain, and the fix stands still"))
    feed.fix_noise = 0.0
    feed.sail(0.6).press("hold").sail(2.4, (1, 0, 0), swing=_wave(0.3, 0.6)).scene.named(
        "she will not answer"
    )
    feed.sail(1.8, (1, 0, 0), swing=lambda time_s: -20 * time_s)
    feed.fix_noise = 1.0
    return feed.sail(0.4, swing=lambda _: -36.0).scene


def _buttons(boat: Boat) -> Iterator[Scene]:
    feed = _Feed(Scene(boat, engaged=False).named("holds refused"))
    feed.gps = ()
    feed.sail(0.1).press("hold").press("engage").press("hold").sail(0.5).press("anchor")
    feed.gps = ("RMC",)
    feed.sail(0.7).press("hold", port_out=True).sail(0.1, broken=frozenset({"sway"}))
    feed.press("hold", broken=frozenset({"sway"})).sail(0.2).scene.named("one hold to another")
    feed.press("hold").press("anchor").press("hold").press("anchor").press("anchor").sail(0.1)
    feed.press("anchor").sail(0.1, stbd_out=True).scene.named("the computer fails")
    for feed.velocity_mps in (0.3, 0.4), (1.6, -1.2):
        feed.sail(0.1, computer=CENTRED).press("handover", computer=CENTRED).press("hold", computer=CENTRED)
        feed.sail(0.5)
    yield feed.sail(0.1, kill=True).scene

    feed = _Feed(Scene(_with_holds(varied(boat, hold=None, jets=_CANNOT_WALK))).named("she cannot walk"))
    feed.sail(0.6, computer=CENTRED).press("anchor", computer=CENTRED).press("handover", computer=CENTRED)
    yield feed.sail(0.4).scene

    feed = _Feed(
        Scene(varied(boat, remote=Remote(protocol="crsf", hold=9, anchor=10))).named("holds by radio")
    )
    feed.sail(0.8).press("hold").press("hold").press("hold").press("anchor").press("hold").press("anchor")
    yield feed.press("hold").sail(0.4, transmitting=False).sail(0.1).press("hold").scene


def _under_way_from_the_start(boat: Boat) -> Iterator[Scene]:
    """With no velocity given, it is known only from the fixes. The first is too fast to keep station."""
    for north_mps, east_mps, heading_deg in (0.2, 2.2, 80.0), (1.3, -0.3, 340.0):
        feed = _Feed(Scene(boat).named("under way from the start"))
        feed.heading_deg = heading_deg
        for step in range(24):
            feed.north_m, feed.east_m = north_mps * step * _STEP_S, east_mps * step * _STEP_S
            feed.north_m += 3.4 * (step in (18, 19)) + 1.2 * (step in (20, 21))
            if step == 8:
                feed.press("hold").press("anchor")
            feed.sail(_STEP_S, (0, 0.5, 0.6) if step == 23 else CENTRED)
        yield feed.scene


def _slow_instruments(boat: Boat) -> Iterator[Scene]:
    scene = Scene(boat).named("a walk with a slow compass")
    for step in range(4):
        scene.hold(0.5, (0, 0.5 * (step == 3), 0), nmea=heading_sentence("HDT", 10 + step), hold=step == 2)
    yield scene
    scene = Scene(boat).named("slow instruments, at speed")
    for step, heading_deg in enumerate((140, 140.5, 141, 145, 148, 147, 143)):
        place = place_deg((70.0, -20.0), -2.5 * step, 1.9 * step)
        nmea = heading_sentence("HDM", heading_deg) + fix_sentence("GLL", place)
        scene.hold(0.5, (0.8, 0, 0), nmea=nmea, speed_mps=6.0)
        if step == 1:
            scene.press("hold", (0.8, 0, 0), speed_mps=6.0).press("anchor", (0.8, 0, 0), speed_mps=6.0)
    yield scene


_GGA = "GPGGA,1,{},{},9,{},2,M,50,M,,"
_PLACE = "4807.0380,N,01131.0000,E"
_BODIES = (
    *(
        "HCHDG,12.3,1.5,W,2.25,E",
        "HCHDM,14,M",
        "HCHDG,360,180,E,,",
        "HCHDG,12,,,,",
        "HCHDT,,T",
        "HCHDT,361,T",
        "HCHDT,-1,T",
    ),
    *("HCHDT,9.125,T", "IIHDT,200,T", "HCHDM,13,M", "HCTHS,,V", "IITHS,50,V", "HCTHS,9,V", "HCHDT,9.2,T"),
    *("HEROT,-30.5,A", "HEROT,,A", "HEROT,12,V", "HEROT,14,A"),
    *(
        _GGA.format(place, 1, 0.9)
        for place in ("4807.03x,N,01131.0,E", "4867.0,N,01131.0,E", "480,N,01131,E")
    ),
    *(_GGA.format(place, 1, 0.9) for place in ("48071,N,01131.0,E", "9000.1,N,01131.0,E", "4807,E,01131,E")),
    *(_GGA.format(place, 2, "") for place in ("4807,N,18000.000001,W", "4807,N,01131,N", "0000,S,00000,W")),
    *(_GGA.format(place, 4, 5) for place in (_PLACE, "4807.03812345,N,01131.0004,E", "4907.0,N,01231,E")),
    *(_GGA.format(place, 1, 1) for place in ("4952,N,01316,E", "5052,N,01316,E", "9000.0,N,18000,E")),
    *("GPVTG,10.0,T,,M,0.4,N,,K", "GPVTG,,T,,M,0.4,N,,K,A", "GPVTG,200,T,,M,0.0,N,,K,D"),
    *("GPVTG,0,T,,M,97,N,,K,A", "GPVTG,360,T,,M,1,N,,K,A"),
    *("GPVTG,300,T,,M,98,N,,K,R", "GPVTG,361,T,,M,1,N,,K,A", "GPVTG,280,T,,M,0.3,N,,K,"),
    *("GPVTG,280,T,,M,0.3,N,,K,E", f"GNGLL,{_PLACE},1,A,A", f"GPGLL,{_PLACE},1,A,S", f"GPGLL,{_PLACE},1,V"),
    *(_GGA.format(_PLACE, quality, dilution) for quality, dilution in ((6, 1), ("", 1), (1, 5.1), (1, 1))),
    "GPGSA,A,3",
)


def _sentences(boat: Boat) -> Scene:
    scene = Scene(boat).named("the instruments' sentences")
    for body in _BODIES:
        scene.send("nmea", sentence(body)).hold(0.015)
    return scene
