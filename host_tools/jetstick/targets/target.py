"""What every target offers the bench, and the two kinds: the reference model, and firmware on a port."""

import struct
import zlib
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from jetstick.blackbox.decode import sealed
from jetstick.boat.boat import Boat
from jetstick.build.image import pack_words
from jetstick.build.settings import settings_words
from jetstick.firmware import layout as fw
from jetstick.jets.allocation import Allocation, allocate
from jetstick.link.client import Client, Refusal
from jetstick.link.feedback import SENSORS
from jetstick.link.units import REPORT, Units, switch_bits
from jetstick.model.controller import Reference
from jetstick.signals import Inputs, Report

ON_THE_HOST = ("model", "micropython", "cpython")  # the targets that are no chip, real or emulated
_WORDS_AT_A_TIME = 48  # a request then fits an ESP32's 260-byte input ring, escapes apart
_REPLIES_AHEAD, _LONG_REPLIES_AHEAD = 20, 4  # they must all fit a terminal's buffer of 4 KB
_TROUBLES = {"": 0, "bench": fw.BENCH_TROUBLE} | {name: at for at, name in enumerate(fw.ALARMS, 1)}


Step = tuple[Inputs, int]  # pins, and the ticks to hold them for: up to MOST_TICKS. The first gets the bytes.


class Target(Protocol):
    name: str

    def start(self, boat: Boat, first_tick: int = 0, log_samples: int = fw.LONG_LOG_SAMPLES) -> None:
        """Powers up a fresh controller for this boat."""

    def run(self, steps: Sequence[Step]) -> Iterator[Report]:
        """The report of each step's last tick, with the bytes sent during the step. Take them all."""

    def black_box(self) -> bytes | None:
        """As it would be saved now; None if the target keeps none."""

    def allocate(self, demands: NDArray[np.float64]) -> Allocation:
        """The settled answer for each row of surge_n, sway_n and yaw_nm."""


class ModelTarget:
    name = "model"

    def start(self, boat: Boat, first_tick: int = 0, log_samples: int = fw.LONG_LOG_SAMPLES) -> None:
        self._boat, self._reference = boat, Reference(boat, first_tick)

    def run(self, steps: Sequence[Step]) -> Iterator[Report]:
        for inputs, count in steps:
            report = self.tick(inputs)
            for _ in range(count - 1):
                before, report = report, self.tick(_held(inputs))
                report.mavlink, report.nmea = before.mavlink + report.mavlink, before.nmea + report.nmea
            yield report

    def tick(self, inputs: Inputs) -> Report:
        return self._reference.tick(inputs)

    def black_box(self) -> None:
        return None

    def allocate(self, demands: NDArray[np.float64]) -> Allocation:
        return allocate(self._boat, *demands.T)


class FirmwareTarget:
    """The firmware's bench controller. The boat's settings go to RAM; what is flashed stays as it is."""

    def __init__(self, client: Client) -> None:
        self.client, self.name = client, client.name
        self._loaded: list[int] = []
        self._lossless = client.name == "micropython"  # so that requests may go ahead of their replies

    def start(self, boat: Boat, first_tick: int = 0, log_samples: int = fw.LONG_LOG_SAMPLES) -> None:
        self._boat, self._units = boat, Units.of(boat.jets)
        if not self.client.status().in_bench or not self._loaded:
            self.client.enter_bench(0 if self.name in ("micropython", "cpython") else 20)
            self._loaded = [0] * fw.SETTINGS_WORDS
        words, loaded, self._loaded = settings_words(boat), self._loaded, []
        for first in range(0, len(words), _WORDS_AT_A_TIME):
            part = slice(first, first + _WORDS_AT_A_TIME)
            if words[part] != loaded[part]:
                self.client.request(fw.LOAD, struct.pack("<H", first) + pack_words(words[part]))
        self.client.request(
            fw.START, struct.pack("<IIH", zlib.crc32(pack_words(words)), first_tick, log_samples)
        )
        self._loaded = words

    def forget(self) -> None:
        """It has stopped answering, so there is no bench to leave."""
        self._loaded = []

    def stop(self) -> None:
        if self._loaded:
            self._loaded = []
            self.client.leave_bench()

    def run(self, steps: Sequence[Step]) -> Iterator[Report]:
        report, has_sensors = self._units.report, bool(self._boat.followers)
        hold_bytes = (4 * fw.TOLD_WORDS, 4 * fw.HOLD_WORDS) if self._boat.hold else (0, 0)
        for reply, (_, count) in zip(self._replies(steps, has_sensors), steps, strict=True):
            nmea_at, hold_at = REPORT.size + 1 + reply[REPORT.size], len(reply) - hold_bytes[count == 1]
            sensors_at = hold_at - SENSORS.size * has_sensors
            mavlink, nmea = reply[REPORT.size + 1 : nmea_at], reply[nmea_at:sensors_at]
            yield report(reply, mavlink, nmea, reply[hold_at:], reply[sensors_at:hold_at])

    def _replies(self, steps: Sequence[Step], has_sensors: bool) -> Iterator[bytes]:
        if not self._lossless:
            yield from (self.client.request(fw.TICK, _tick_request(*step, has_sensors)) for step in steps)
            return
        ahead = _LONG_REPLIES_AHEAD if self._boat.hold else _REPLIES_AHEAD >> has_sensors
        for first in range(0, len(steps), ahead):
            requests = [
                (
                    _tick_request(inputs, count if replies == 1 else fw.ANSWER_EACH + replies, has_sensors),
                    replies,
                )
                for (inputs, count), replies in _runs(steps[first : first + ahead])
            ]
            yield from self.client.request_all(fw.TICK, requests)

    def black_box(self) -> bytes:
        return sealed(self.client.read(fw.READ_BOX) or b"")

    def allocate(self, demands: NDArray[np.float64]) -> Allocation:
        words = self._units.demand_words(demands)
        batches = (words[at : at + fw.MOST_DEMANDS].tobytes() for at in range(0, len(words), fw.MOST_DEMANDS))
        answers = np.frombuffer(b"".join(map(self._allocate, batches)), "<i4").reshape(-1, fw.ANSWER_WORDS).T
        port, stbd = (self._units.jet(*answers[jet : jet + 3].astype(float)) for jet in (fw.PORT, fw.STBD))
        return Allocation(port, stbd, answers[6] / fw.WHOLE, answers[7] > 0)

    def _allocate(self, batch: bytes) -> bytes:
        try:
            return self.client.request(fw.ALLOCATE, batch)
        except Refusal as refusal:
            if refusal.reason != "not_in_bench":
                raise
            self.start(self._boat)  # a pager held our output up; allocation has no state to lose
            return self.client.request(fw.ALLOCATE, batch)


def _runs(steps: Sequence[Step]) -> Iterator[tuple[Step, int]]:
    """Each step, with the single ticks after it that keep its pins and bring nothing; and their count."""
    first, length = steps[0], 1
    quiet = _quiet_after(*first)
    for step in steps[1:]:
        if step == quiet:
            length += 1
        else:
            yield first, length
            first, length, quiet = step, 1, _quiet_after(*step)
    yield first, length


def _quiet_after(inputs: Inputs, count: int) -> Step | None:
    return (_held(inputs), 1) if count == 1 else None


def _held(inputs: Inputs) -> Inputs:
    """What lasts after a step's first tick: the levels on the pins, and nothing that happens once."""
    return Inputs(inputs.adc, inputs.switches, sensors=inputs.sensors)


def _tick_request(inputs: Inputs, count: int, has_sensors: bool) -> bytes:
    switches, trouble = switch_bits(inputs.switches), _TROUBLES[inputs.trouble]
    head = struct.pack(
        "<4B3HB", count, switches, trouble, len(inputs.mavlink), *inputs.adc, len(inputs.remote)
    )
    return (
        head
        + inputs.mavlink
        + inputs.nmea
        + inputs.remote
        + struct.pack("<4H", *inputs.sensors) * has_sensors
    )
