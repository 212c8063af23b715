"""Answers the host. It speaks only when asked, and while engaged does nothing that allocates or waits."""

import binascii
import gc
import struct
from array import array

import micropython
from micropython import const

from .controller import Controller, zeros
from .docking import settle
from .frames import Frames
from .layout import *
from .viper import ptr8, ptr32, text8

_JOG_TICKS = const(100)  # a jogged output goes back to safe unless the host asks again within this
_LONGEST_QUIET_TICKS = const(6000)


@micropython.viper
def _put_words(frame: ptr8, at: int, words: ptr32, first: int, count: int) -> int:
    count += first
    while first < count:
        word = words[first]
        frame[at] = word & 255
        frame[at + 1] = (word >> 8) & 255
        frame[at + 2] = (word >> 16) & 255
        frame[at + 3] = (word >> 24) & 255
        at += 4
        first += 1
    return at


@micropython.viper
def _copy(target: ptr8, at: int, source: text8, first: int, count: int) -> int:
    count += first
    while first < count:
        target[at] = source[first]
        at += 1
        first += 1
    return at


class Link:
    """Each request's handler returns the end of its reply, or a refusal as a number below zero.

    The bench is a second controller, fed by the host. Nothing that it computes reaches a pin.
    """

    def __init__(self, live: Controller, hello: bytes) -> None:
        self.frames = Frames()
        self.live = live
        self.hello = hello
        self.health = array("i", (0, 0))  # the longest tick and the longest gap between ticks, in µs
        self.maintenance = False
        self._last_sequence = -1
        self._bench: Controller | None = None
        self._bench_settings: array[int] | None = None
        self._patience = self._quiet_ticks = self._jog_ticks = self._jog_output = self._jog_ns = 0

    def serve(self) -> bool:
        """Does a little of whatever is waiting. Returns whether there was anything."""
        frames = self.frames
        if frames.send():
            return True
        length = frames.receive()
        if length <= 0:
            return length == 0
        request, reply = frames.request, frames.reply
        kind = request[F_KIND]
        if request[F_SEQUENCE] == self._last_sequence and kind != HELLO:  # a retry: do not act twice
            frames.answer_again()
            return True
        self._last_sequence = request[F_SEQUENCE]
        self._quiet_ticks = 0
        end = self._handle(kind, length - F_PAYLOAD) if request[F_VERSION] == PROTOCOL else ~BAD_VERSION
        reply[F_VERSION], reply[F_SEQUENCE] = PROTOCOL, request[F_SEQUENCE]
        reply[F_KIND] = kind | REPLY
        if end < 0:
            reply[F_KIND], reply[F_PAYLOAD] = REFUSAL, ~end
            end = F_PAYLOAD + 1
        frames.answer(end)
        return True

    def watch_bench(self) -> None:
        """After each live tick: applies a jog, or ends the bench if the host is quiet or the mode changed."""
        s = self.live.s
        self._quiet_ticks += 1
        if self._quiet_ticks > self._patience or s[S_MODE] != STANDBY:
            self._leave()
        elif self._jog_ticks:
            self._jog_ticks -= 1
            s[S_PULSE + self._jog_output] = self._jog_ns

    def _handle(self, kind: int, size: int) -> int:
        reply, s = self.frames.reply, self.live.s
        if kind == TICK and self._bench:
            return self._tick(self._bench, size)
        if kind == HELLO:
            return _copy(reply, F_PAYLOAD, self.hello, 0, len(self.hello))
        if kind == STATUS:
            end = _put_words(reply, F_PAYLOAD, s, S_REPORT, S_PRIVATE - S_REPORT)
            return _put_words(reply, _put_words(reply, end, s, S_BENCH, 1), self.health, 0, 2)
        if s[S_MODE] >= MANUAL:
            return ~IS_ENGAGED
        payload = bytes(self.frames.request[F_PAYLOAD : F_PAYLOAD + size])
        if kind == READ and size == 5:
            return self._read(*struct.unpack("<BI", payload))
        if kind == MAINTAIN and payload == KEY:
            self.maintenance = True
            return F_PAYLOAD
        if kind == ENTER and payload[:-2] == KEY:
            return self._enter(struct.unpack("<H", payload[-2:])[0])
        if kind == LEAVE:
            self._leave()
            return F_PAYLOAD
        if kind < LOAD or kind > JOG:
            return ~BAD_REQUEST
        if self._bench_settings is None:
            return ~NOT_IN_BENCH
        return self._handle_in_bench(kind, payload, self._bench_settings)

    def _handle_in_bench(self, kind: int, payload: bytes, settings: "array[int]") -> int:
        size = len(payload)
        if kind == LOAD and size % 4 == 2:
            first, *words = struct.unpack(f"<H{size // 4}i", payload)
            if first + len(words) <= SETTINGS_WORDS:
                self._bench = None
                settings[first : first + len(words)] = array("i", words)
                return F_PAYLOAD
        elif kind == START and size == 8:
            crc, first_tick = struct.unpack("<II", payload)
            if crc != binascii.crc32(settings):
                return ~BAD_SETTINGS
            self._bench = None
            gc.collect()
            self._bench = Controller(settings, first_tick)
            return F_PAYLOAD
        elif kind == JOG and size == 5:
            output, pulse_ns = struct.unpack("<BI", payload)
            if output < 6 and LEAST_PULSE_NS <= pulse_ns <= MOST_PULSE_NS:
                self._jog_output, self._jog_ns, self._jog_ticks = output, pulse_ns, _JOG_TICKS
                return F_PAYLOAD
        elif kind == ALLOCATE and self._bench and size % 12 == 0 and size <= 12 * MOST_DEMANDS:
            return self._allocate(self._bench, struct.unpack(f"<{size // 4}i", payload))
        return ~BAD_REQUEST

    def _enter(self, patience: int) -> int:
        if self.live.s[S_MODE] != STANDBY:
            return ~NOT_STANDBY
        self._leave()
        self._patience = min(patience, _LONGEST_QUIET_TICKS)
        self._bench_settings = zeros("i", SETTINGS_WORDS)
        self.live.s[S_BENCH] = 1
        return F_PAYLOAD

    def _leave(self) -> None:
        self._bench = self._bench_settings = None
        self._jog_ticks = self.live.s[S_BENCH] = 0
        gc.collect()

    def _tick(self, bench: Controller, size: int) -> int:
        """Runs some ticks on the same pins. The first gets the UART bytes; the reply is of the last."""
        request, reply, s, io = self.frames.request, self.frames.reply, bench.s, bench.io
        count, mavlink_size = request[F_PAYLOAD + T_COUNT], request[F_PAYLOAD + T_MAVLINK_SIZE]
        nmea_size = size - T_BYTES - mavlink_size
        if not (0 < count <= MOST_TICKS and mavlink_size <= UART_BYTES and 0 <= nmea_size <= UART_BYTES):
            return ~BAD_REQUEST
        s[S_SWITCHES] = request[F_PAYLOAD + T_SWITCHES]
        for axis in range(3):
            at = F_PAYLOAD + T_ADC + 2 * axis
            s[S_ADC + axis] = request[at] | (request[at + 1] << 8)
        _copy(io, IO_MAVLINK_IN, request, F_PAYLOAD + T_BYTES, mavlink_size)
        _copy(io, IO_NMEA_IN, request, F_PAYLOAD + T_BYTES + mavlink_size, nmea_size)
        s[S_MAVLINK_IN], s[S_NMEA_IN] = mavlink_size, nmea_size
        for _ in range(count):
            bench.tick()
            s[S_MAVLINK_IN] = s[S_NMEA_IN] = 0
        end = _put_words(reply, F_PAYLOAD, s, S_REPORT, S_PRIVATE - S_REPORT)
        reply[end] = s[S_MAVLINK_OUT]
        end = _copy(reply, end + 1, io, IO_MAVLINK_OUT, s[S_MAVLINK_OUT])
        return _copy(reply, end, io, IO_NMEA_OUT, s[S_NMEA_OUT])

    def _allocate(self, bench: Controller, demands: "tuple[int, ...]") -> int:
        s, end = bench.s, F_PAYLOAD
        s[S_ARM] = bench.c[C_ARM]
        for at, demand in enumerate(demands):
            limit = 128 * ONE if at % 3 == 2 else 4 * ONE
            s[S_SURGE + at % 3] = max(-limit, min(demand, limit))
            if at % 3 == 2:
                settle(s, bench.c)
                end = _put_words(self.frames.reply, end, s, S_GOAL, ANSWER_WORDS)
        return end

    def _read(self, source: int, offset: int) -> int:
        if source == READ_BOX:
            box = (self._bench or self.live).box
            data = bytes(box[min(offset // 2, BOX_WORDS) : min((offset + READ_BYTES) // 2, BOX_WORDS)])
        elif source < READ_LOG + LOG_FILES and offset < 1 << 24:
            name = SETTINGS_FILE if source == READ_SETTINGS else LOG_FILE % (source - READ_LOG + 1)
            try:
                with open(name, "rb") as file:
                    file.seek(offset)
                    data = file.read(READ_BYTES)
            except OSError:
                return ~NO_FILE
        else:
            return ~BAD_REQUEST
        return _copy(self.frames.reply, F_PAYLOAD, data, 0, len(data))
