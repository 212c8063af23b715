"""Requests to a running controller, over any serial port."""

import struct
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import serial

from jetstick.errors import RefusedError, TargetError
from jetstick.firmware import TICK_HZ
from jetstick.firmware import layout as fw
from jetstick.link.feedback import SENSORS
from jetstick.link.frames import Decoder, encode
from jetstick.link.heard import LINKS, Links
from jetstick.link.units import REPORT, Units
from jetstick.signals import Report

_TRIES = 5
_MOST_EMPTY_READS = 200
_EXPLANATIONS = {
    "bad_version": "it speaks another version of the protocol; run `jetstick flash`",
    "bad_request": "it did not understand the request",
    "engaged": "it is engaged; centre the stick, hold engage for 2 s, and let go",
    "not_standby": "it is not in standby; disengage it, or fit the kill cord and press engage once",
    "not_in_bench": "the bench has ended: the host went quiet, the cord was pulled or the board reset",
    "bad_settings": "the settings did not arrive whole",
    "no_file": "it has no such file",
}


class Port(Protocol):
    """The part of pyserial that the link uses. A read gives up after a short time."""

    @property
    def in_waiting(self) -> int: ...
    def read(self, size: int = 1, /) -> bytes: ...
    def write(self, data: bytes, /) -> int | None: ...


def seconds_on(port: Port) -> float:
    """The clock for every time-out on a port. An emulated board has its own, which runs as it is read."""
    own: float | None = getattr(port, "seconds", None)
    return time.monotonic() if own is None else own


class NoAnswerError(TargetError):
    """Nothing on the port speaks the protocol."""


class Refusal(RefusedError):
    def __init__(self, name: str, reason: str) -> None:
        super().__init__(f"{name}: the controller refused: {_EXPLANATIONS.get(reason, reason)}")
        self.reason = reason


class Hello(NamedTuple):
    build: int
    settings_crc: int
    settings_valid: bool
    chip: str
    units: Units


class Status(NamedTuple):
    """The live controller. The times are the longest since power-up; the gap counts only while engaged."""

    report: Report
    in_bench: bool
    longest_tick_us: int
    longest_gap_us: int
    links: Links = Links()


class Client:
    """One request at a time. A request that is sent again keeps its number, so the board acts on it once."""

    def __init__(self, port: Port, name: str, reply_s: float = 1.0) -> None:
        self.port, self.name, self.reply_s = port, name, reply_s
        self._decoder = Decoder()
        self._sequence = 0
        self._hello: Hello | None = None

    def request(self, kind: int, payload: bytes = b"", tries: int = _TRIES) -> bytes:
        self._sequence = (self._sequence + 1) & 255
        frame = encode(self._sequence, kind, payload)
        try:
            for _ in range(tries):
                self.port.write(frame)
                reply = self._reply_to(kind)
                if reply is not None:
                    return reply
        except (serial.SerialException, OSError) as error:
            raise NoAnswerError(f"{self.name}: the port failed: {error}") from None
        advice = "it has stopped" if self._hello else "`jetstick doctor` names the usual causes"
        raise NoAnswerError(f"{self.name}: no answer from jetstick; {advice}")

    def _reply_to(self, kind: int) -> bytes | None:
        deadline = seconds_on(self.port) + self.reply_s
        while seconds_on(self.port) < deadline:
            for frame in self._decoder.feed(self.port.read(self.port.in_waiting or 1)):
                if frame[fw.F_SEQUENCE] != self._sequence or frame[fw.F_KIND] not in (
                    kind | fw.REPLY,
                    fw.REFUSAL,
                ):
                    continue
                if frame[fw.F_VERSION] != fw.PROTOCOL:
                    raise Refusal(self.name, "bad_version")
                if frame[fw.F_KIND] == fw.REFUSAL:
                    raise Refusal(self.name, fw.REFUSALS[frame[fw.F_PAYLOAD]])
                return frame[fw.F_PAYLOAD :]
        return None

    def request_all(self, kind: int, requests: Sequence[tuple[bytes, int]]) -> Iterator[bytes]:
        """Sends payloads at once, each with how many replies it brings. Those must fit the port's buffer.

        None can be sent again, so the port must lose nothing.
        """
        frames, awaited = [], []
        for payload, replies in requests:
            self._sequence = (self._sequence + 1) & 255
            frames.append(encode(self._sequence, kind, payload))
            awaited += [self._sequence] * replies
        try:
            self.port.write(b"".join(frames))
            yield from self._replies_to(awaited)
        except (serial.SerialException, OSError) as error:
            raise NoAnswerError(f"{self.name}: the port failed: {error}") from None

    def _replies_to(self, awaited: list[int]) -> Iterator[bytes]:
        empty_reads = 0
        while awaited:
            data = self.port.read(self.port.in_waiting or 1)
            empty_reads = 0 if data else empty_reads + 1
            if empty_reads > _MOST_EMPTY_READS:
                raise NoAnswerError(f"{self.name}: no answer from jetstick; it has stopped")
            for frame in self._decoder.feed(data):
                if awaited and frame[fw.F_SEQUENCE] == awaited[0]:
                    if frame[fw.F_KIND] == fw.REFUSAL:
                        raise Refusal(self.name, fw.REFUSALS[frame[fw.F_PAYLOAD]])
                    del awaited[0]
                    yield frame[fw.F_PAYLOAD :]

    def hello(self, tries: int = _TRIES) -> Hello:
        """Always the first request. The tries cover a board that resets when its port is opened."""
        build, crc, valid, chip, *identity = struct.unpack_from(
            fw.HELLO_REPLY, self.request(fw.HELLO, tries=tries)
        )
        self._hello = Hello(build, crc, bool(valid), fw.CHIPS[chip], Units.from_identity(identity))
        return self._hello

    def status(self) -> Status:
        units = (self._hello or self.hello()).units
        payload = self.request(fw.STATUS)
        in_bench, tick_us, gap_us = struct.unpack_from("<3i", payload, REPORT.size)
        rest = payload[REPORT.size + 12 :]
        hold_at = LINKS.size + SENSORS.size
        report = units.report(payload, hold=rest[hold_at:], sensors=rest[LINKS.size : hold_at])
        return Status(report, bool(in_bench), tick_us, gap_us, Links.of(rest))

    def read(self, source: int) -> bytes | None:
        """The black box, the settings file or a log file (the layout's READ_...); None if there is none."""
        data = b""
        try:
            while chunk := self.request(fw.READ, struct.pack("<BI", source, len(data))):
                data += chunk
        except Refusal as refusal:
            if refusal.reason != "no_file":
                raise
            return None
        return data

    def enter_bench(self, patience_s: float = 20.0, only_listening: bool = False) -> None:
        """From standby, unless only listening. It ends after `patience_s` with no request; 0 is never."""
        self.request(
            fw.ENTER, fw.KEY + struct.pack("<H", round(patience_s * TICK_HZ)) + fw.LISTENING * only_listening
        )

    def leave_bench(self) -> None:
        self.request(fw.LEAVE)

    def jog(self, output: int, pulse_us: float) -> None:
        """In the bench: holds one real output at a pulse width for half a second. The others stay safe."""
        self.request(fw.JOG, struct.pack("<BI", output, round(pulse_us * 1000)))

    def maintain(self) -> None:
        """Stops the pulses and the watchdog, and leaves the board at the REPL."""
        self.request(fw.MAINTAIN, fw.KEY)
