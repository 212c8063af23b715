"""The bench: a second controller, fed by the host in lock step. Nothing that it computes reaches a pin."""

import binascii
import gc
import struct
from array import array

import micropython
from micropython import const

from ..controller import Controller
from ..host.frames import REPORT, Frames, put_bytes, put_report, put_words
from ..layout import *
from ..memory import zeros
from ..viper import ptr8, ptr32
from .sensors import set_sensors
from .settle import settle

_JOG_TICKS = const(100)  # a jogged output goes back to safe unless the host asks again within this
_MOST_PATIENCE_TICKS = const(6000)


@micropython.viper
def _set_pins(s: ptr32, request: ptr8) -> None:
    s[S_SWITCHES] = request[F_PAYLOAD + T_SWITCHES]
    for axis in AXES:
        at = F_PAYLOAD + T_ADC + 2 * axis
        s[S_ADC + axis] = request[at] | (request[at + 1] << 8)


def _make_trouble(controller: Controller, trouble: int) -> None:
    """What the board would do after an exception, a reset, a failed save or damaged settings."""
    if trouble == BENCH_TROUBLE:
        controller.s[S_BENCH] = 1
    elif trouble <= 16 and 1 << (trouble - 1) == A_INTERNAL:
        controller.fail(ZeroDivisionError())
    elif trouble <= 16:
        controller.s[S_TROUBLE] = 1 << (trouble - 1)


class Bench:
    def __init__(self, frames: Frames, patience_ticks: int, log_samples: int, listening: bool) -> None:
        self._log_samples, self.listening = log_samples, listening
        self._nmea_sent = bytearray(64)  # MOST_TICKS bring two sentences at most
        self.controller: Controller | None = None
        self.quiet_ticks = self.owed_ticks = self._sensors_at = 0
        self._request, self._reply = frames.request, frames.reply
        self._patience_ticks = min(patience_ticks, _MOST_PATIENCE_TICKS)
        self._settings = zeros("i", SETTINGS_WORDS)
        self._jog_ticks = self._jog_output = self._jog_ns = 0

    def goes_on(self, live: "array[int]") -> bool:
        """After each live tick: applies a jog, unless the host is quiet or the mode has changed."""
        self.quiet_ticks += 1
        if 0 < self._patience_ticks < self.quiet_ticks or not (live[S_MODE] == STANDBY or self.listening):
            return False
        if self._jog_ticks:
            self._jog_ticks -= 1
            live[S_PULSE + self._jog_output] = self._jog_ns
        return True

    def handle(self, kind: int, length: int) -> int:
        if kind == TICK and self.controller:
            return self._tick(self.controller, length)
        payload = bytes(self._request[F_PAYLOAD : F_PAYLOAD + length])
        if kind == ALLOCATE and self.controller and length % 12 == 0 and length <= 12 * MOST_DEMANDS:
            return self._allocate(self.controller, struct.unpack(f"<{length // 4}i", payload))
        if kind == LOAD and length % 4 == 2:
            first, *words = struct.unpack(f"<H{length // 4}i", payload)
            if first + len(words) <= SETTINGS_WORDS:
                self.controller = None
                self._settings[first : first + len(words)] = array("i", words)
                return F_PAYLOAD
        if kind == START and length == 10:
            crc, first_tick, samples = struct.unpack("<IIH", payload)
            if crc != binascii.crc32(self._settings) or not self._settings[C_ETA]:
                return ~BAD_SETTINGS
            self.controller = None
            gc.collect()
            self.controller = Controller(self._settings, min(max(samples, 1), self._log_samples), first_tick)
            return F_PAYLOAD
        if kind == JOG and length == 5:
            output, pulse_ns = struct.unpack("<BI", payload)
            if output < 6 and LEAST_PULSE_NS <= pulse_ns <= MOST_PULSE_NS:
                self._jog_output, self._jog_ns, self._jog_ticks = output, pulse_ns, _JOG_TICKS
                return F_PAYLOAD
        return ~BAD_REQUEST

    def _tick(self, controller: Controller, length: int) -> int:
        """Runs some ticks on the same pins. The first gets the UART bytes. Sensors' counts come last."""
        request, s, io = self._request, controller.s, controller.io
        if controller.feedback:
            length -= 2 * len(SENSED)
        count, mavlink_size = request[F_PAYLOAD + T_COUNT] & ~ANSWER_EACH, request[F_PAYLOAD + T_MAVLINK_SIZE]
        radio_size = request[F_PAYLOAD + T_RADIO_SIZE]
        nmea_size = length - T_BYTES - mavlink_size - radio_size
        fits = mavlink_size <= UART_BYTES and 0 <= nmea_size <= UART_BYTES and radio_size <= RADIO_BYTES
        if not (fits and 0 < count <= MOST_TICKS):
            return ~BAD_REQUEST
        _set_pins(s, request)
        if length > T_BYTES:
            put_bytes(io, IO_MAVLINK_IN, request, F_PAYLOAD + T_BYTES, mavlink_size)
            put_bytes(io, IO_NMEA_IN, request, F_PAYLOAD + T_BYTES + mavlink_size, nmea_size)
            put_bytes(io, IO_RADIO_IN, request, F_PAYLOAD + length - radio_size, radio_size)
            s[S_MAVLINK_IN], s[S_NMEA_IN], s[S_RADIO_IN] = mavlink_size, nmea_size, radio_size
        if request[F_PAYLOAD + T_TROUBLE]:
            _make_trouble(controller, request[F_PAYLOAD + T_TROUBLE])
        self._sensors_at = F_PAYLOAD + length
        self.owed_ticks = count - 1 if request[F_PAYLOAD + T_COUNT] & ANSWER_EACH else 0
        return self._run(controller, count - self.owed_ticks)

    def tick_again(self) -> int:
        assert self.controller
        self.owed_ticks -= 1
        return self._run(self.controller, 1)

    def _run(self, controller: Controller, count: int) -> int:
        """The reply is the last tick's report, the count of MAVLink bytes sent, those, and the NMEA bytes.

        Any sensors' words come next. With [hold] its words come last: all of them, after only one tick.
        """
        reply, s, io = self._reply, controller.s, controller.io
        start = end = F_PAYLOAD + 4 * REPORTED_WORDS + 1
        nmea_end = 0
        for _ in range(count):
            if controller.feedback:
                set_sensors(controller, self._request, self._sensors_at)
            controller.tick()
            s[S_MAVLINK_IN] = s[S_NMEA_IN] = s[S_RADIO_IN] = 0
            if s[S_OUT_SIZE] and s[S_OUT_AT] < IO_NMEA_OUT:
                end = put_bytes(reply, end, io, s[S_OUT_AT], s[S_OUT_SIZE])
            elif s[S_OUT_SIZE]:
                nmea_end = put_bytes(self._nmea_sent, nmea_end, io, s[S_OUT_AT], s[S_OUT_SIZE])
        reply[put_report(reply, s, REPORT)] = end - start
        end = put_bytes(reply, end, self._nmea_sent, 0, nmea_end)
        if controller.feedback:
            end = put_words(reply, end, s, S_FITTED, TOLD_SENSOR_WORDS)
        if controller.holds:
            end = put_words(reply, end, s, STATE_WORDS, HOLD_WORDS if count == 1 else TOLD_WORDS)
        return end

    def _allocate(self, controller: Controller, demands: "tuple[int, ...]") -> int:
        end = F_PAYLOAD
        for at, demand in enumerate(demands):
            controller.s[S_SURGE + at % 3] = max(-128 * ONE, min(demand, 128 * ONE))
            if at % 3 == 2:
                settle(controller.s, controller.c)
                controller.aim(controller.s, controller.c)
                end = put_words(self._reply, end, controller.s, S_GOAL, ANSWER_WORDS)
        return end
