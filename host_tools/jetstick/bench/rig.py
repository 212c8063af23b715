"""The test rig: turns what a helmsman, a computer and a speed log do into a controller's raw inputs."""

import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from jetstick.bench.compare import Comparison
from jetstick.bench.transmitter import Transmitter
from jetstick.blackbox.decode import decode
from jetstick.boat.boat import Boat
from jetstick.boat.feedback import SENSED
from jetstick.boat.remote import BAUDS
from jetstick.boat.stick import AXES
from jetstick.errors import InputError, RefusedError
from jetstick.firmware import TICK_HZ
from jetstick.firmware import layout as fw
from jetstick.link.client import NoAnswerError
from jetstick.model.follow_up import short_way
from jetstick.model.nmea import water_speed
from jetstick.model.orders import order
from jetstick.signals import ALL_FOLLOW, CENTRED, Axes, Inputs, Report, Switches
from jetstick.targets.target import ON_THE_HOST, Step, Target

PRESS_TICKS = 4  # a little longer than the debounce
COMMAND_TICKS = TICK_HZ // 20
SPEED_TICKS = TICK_HZ // 10


class Controls(NamedTuple):
    """What is held. The bytes and the trouble come once, as the holding begins."""

    stick: Axes = CENTRED
    switches: Switches = Switches()
    computer: Axes | None = None  # sent at 20 Hz; None is silence
    speed_mps: float | None = None  # through the water, sent at 10 Hz; None is silence
    broken: frozenset[str] = frozenset()  # the axes whose wires are open
    adc: tuple[int, ...] | None = None  # raw counts, in place of the stick
    mavlink: bytes = b""  # these queue, and arrive at their line's baud rate
    nmea: bytes = b""
    trouble: str = ""  # one of TROUBLES
    remote: bytes = b""
    transmitting: bool = True  # with [remote]: whether the stick and switches go out by radio
    feedback: Mapping[str, float | None] | None = None  # degrees or β; None is an open wire

    @property
    def held(self) -> "Controls":
        return self._replace(mavlink=b"", nmea=b"", trouble="", remote=b"")


class Line:
    """The bytes that are waiting to go down one UART's wire."""

    def __init__(self, baud: int, bits: int = 10) -> None:
        self.waiting = bytearray()
        self._baud, self._byte, self._bits = baud, bits * TICK_HZ, 0  # in 1/TICK_HZ of a bit

    def take(self) -> bytes:
        """One tick's worth."""
        size, self._bits = divmod(self._bits + self._baud, self._byte)
        data = bytes(self.waiting[:size])
        del self.waiting[:size]
        return data


class Rig:
    """A freshly powered controller. With a `comparison`, every tick is held against the reference model."""

    def __init__(
        self,
        target: Target,
        boat: Boat,
        comparison: Comparison | None = None,
        first_tick: int = 0,
        log_samples: int = fw.LONG_LOG_SAMPLES,
    ) -> None:
        self.target, self.boat, self.comparison = target, boat, comparison
        self._axes = boat.stick.axes
        self._mavlink, self._nmea = Line(boat.computer.baud), Line(boat.speed.baud)
        remote = boat.remote
        self._transmitter = Transmitter(remote) if remote else None
        self._remote = (
            Line(BAUDS[remote.protocol], 12 if remote.protocol == "sbus" else 10) if remote else None
        )
        self._command_wait = self.speed_wait = self._commands_sent = 0
        if target.name not in ON_THE_HOST:  # a chip has no room for a second long one
            log_samples = min(log_samples, fw.SHORT_LOG_SAMPLES // 2)
        target.start(boat, first_tick, log_samples)
        if comparison:
            comparison.start(boat, first_tick, log_samples)

    def plan(self, controls: Controls, ticks: int, each_tick: bool = False) -> list[Step]:
        """The pins for the next `ticks` ticks. Ticks that bring no bytes go in batches, unless compared."""
        self._mavlink.waiting += controls.mavlink
        self._nmea.waiting += controls.nmea
        if self._remote:
            self._remote.waiting += controls.remote
        adc, trouble, steps = controls.adc or self._counts(controls), controls.trouble, []
        sensors = self._sensors(controls.feedback) if controls.feedback else ALL_FOLLOW
        while ticks:
            mavlink, nmea, remote = self._command(controls), self._speed(controls), self._radio(controls)
            inputs = Inputs(adc, controls.switches, mavlink, nmea, trouble, remote, sensors)
            count = 1 if each_tick or self.comparison or remote else self._quiet_ticks(controls, ticks)
            steps.append((inputs, count))
            self._command_wait -= count
            self.speed_wait -= count
            ticks, trouble = ticks - count, ""
        return steps

    def _counts(self, controls: Controls) -> tuple[int, ...]:
        adc = [0, 0, 0]
        for name, axis, deflection in zip(AXES, self._axes, controls.stick, strict=True):
            adc[axis.input - 1] = 0 if name in controls.broken else axis.counts(deflection)
        return tuple(adc)

    def _sensors(self, feedback: Mapping[str, float | None]) -> tuple[int, ...]:
        """One that is left out follows its command."""
        followers, counts = self.boat.followers, dict.fromkeys(SENSED, fw.FOLLOWS)
        for name, value in feedback.items():
            if name not in followers:
                fitted = ", ".join(followers) or "none, for want of a [feedback] table"
                raise InputError(f"feedback: {name} has no sensor; this boat's sensors are {fitted}")
            follower = followers[name]
            counts[name] = (
                0 if value is None else follower.counts_for(short_way(follower, follower.position_of(value)))
            )
        return tuple(counts.values())

    def _command(self, controls: Controls) -> bytes:
        if self._mavlink.waiting:
            return self._mavlink.take()
        if controls.computer is None or self._command_wait > 0:
            return b""
        self._commands_sent += 1
        self._command_wait = COMMAND_TICKS
        return order(self.boat.computer, controls.computer, self._commands_sent - 1)

    def _speed(self, controls: Controls) -> bytes:
        if self._nmea.waiting:
            return self._nmea.take()
        if controls.speed_mps is None or self.speed_wait > 0:
            return b""
        self.speed_wait = SPEED_TICKS
        return water_speed(controls.speed_mps)

    def _radio(self, controls: Controls) -> bytes:
        if self._remote and self._remote.waiting:
            return self._remote.take()
        if not (self._transmitter and controls.transmitting):
            return b""
        return self._transmitter.frame(controls.stick, controls.switches, controls.broken)

    def _quiet_ticks(self, controls: Controls, most: int) -> int:
        """How many ticks will pass, this one included, before there are more bytes."""
        if self._mavlink.waiting or self._nmea.waiting:
            return 1
        command = most if controls.computer is None else self._command_wait
        speed = most if controls.speed_mps is None else self.speed_wait
        return max(min(most, fw.MOST_TICKS, command, speed), 1)

    def run(self, steps: Sequence[Step]) -> Iterator[Report]:
        try:
            for (inputs, _), report in zip(steps, self.target.run(steps), strict=True):
                if self.comparison:
                    self.comparison.check(inputs, report)
                yield report
        except (ArithmeticError, LookupError, ValueError, struct.error) as error:
            if not self.comparison:
                raise
            cause = f"the reference could not follow the firmware's report: {error!r}"
            raise NoAnswerError(f"{self.target.name}: {cause}") from error

    def tick(self, inputs: Inputs) -> Report:
        (report,) = self.run([(inputs, 1)])
        return report

    def step(self, controls: Controls, ticks: int = 1) -> Report:
        """Holds the controls for some ticks, and returns the last, with the bytes sent during them all."""
        return joined(list(self.run(self.plan(controls, ticks))))

    def press(self, button: str, controls: Controls = Controls()) -> Report:  # noqa: B008
        """Presses and releases a button, with the other controls as given."""
        up, down = (controls.switches._replace(**{button: pressed}) for pressed in (False, True))
        phases = controls._replace(switches=up), *(controls.held._replace(switches=x) for x in (down, up))
        return joined([self.step(phase, PRESS_TICKS) for phase in phases])

    def engage(self, controls: Controls = Controls()) -> Report:  # noqa: B008
        return self._expect("manual", self.press("engage", controls))

    def hand_over(self, controls: Controls = Controls(computer=CENTRED)) -> Report:  # noqa: B008
        return self._expect("computer", self.press("handover", controls))

    def _expect(self, mode: str, report: Report) -> Report:
        if report.mode != mode and not (self.comparison and self.comparison.first_mismatch):
            raise RefusedError(
                f"{self.target.name}: expected {mode}, and got {report.mode} ({report.reason})"
            )
        return report

    def check_black_box(self) -> None:
        """Holds it against the ticks that were compared."""
        if self.comparison and (data := self.target.black_box()):
            try:
                self.comparison.check_log(decode(data, "the black box"))
            except InputError as error:
                self.comparison.check_log(error)


def joined(reports: list[Report]) -> Report:
    """The last report, with the bytes of them all."""
    if len(reports) == 1:
        return reports[0]
    mavlink, nmea = b"".join([each.mavlink for each in reports]), b"".join([each.nmea for each in reports])
    return replace(reports[-1], mavlink=mavlink, nmea=nmea)
