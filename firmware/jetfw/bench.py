"""The bench: a second controller, fed by the host in lock step. Nothing that it computes reaches a pin."""

import binascii
import gc
import struct
from array import array

import micropython
from micropython import const

from .controller import Controller, zeros
from .docking import allocate, couple_for, deliver
from .envelope import margin_at
from .fixed import clamp, least, signed, size
from .frames import Frames, put_bytes, put_words
from .layout import *
from .viper import ptr8, ptr32

_JOG_TICKS = const(100)  # a jogged output goes back to safe unless the host asks again within this
_MOST_PATIENCE_TICKS = const(6000)


@micropython.viper
def settle(s: ptr32, c: ptr32) -> None:
    """Sets the goals for any demand, with no memory of the one before.

    The stick never asks for more than full scale, but some such demands fit, and those are delivered whole.
    """
    s[S_ARM] = c[C_ARM]
    s[S_WEDGE_WAIT] = 0
    s[S_LIMITED] = 0
    eta = c[C_ETA]
    side = least(size(s[S_SWAY]), 3 * ONE)
    couple = couple_for(s, side)
    twist = signed(s[S_TWIST], s[S_SWAY]) + couple
    if (
        side <= 2 * ONE
        and s[S_SURGE] + size(twist) <= ONE + SLACK
        and size(twist) - s[S_SURGE] <= eta + SLACK
    ):
        s[S_PORT_BASE] = s[S_SURGE] + twist
        s[S_STBD_BASE] = s[S_SURGE] - twist
        s[S_PORT_GAIN] = 0
        s[S_STBD_GAIN] = 0
        s[S_SIDE] = side
        s[S_COUPLE] = couple
        if int(margin_at(s, c, WHOLE, SLACK)) >= 0:
            deliver(s, c, WHOLE)
            return
    cut = 0
    at = S_SURGE
    while at <= S_TWIST:
        high = ONE if at == S_SURGE else (c[C_FULL_SWAY] + 16) >> 5 if at == S_SWAY else eta
        asked = s[at]
        s[at] = clamp(asked, -eta if at == S_SURGE else -high, high)
        if size(asked) - size(s[at]) > (size(asked) >> 9) + 1:
            cut = 1
        at += 1
    allocate(s, c)
    s[S_LIMITED] |= cut


@micropython.viper
def _set_pins(s: ptr32, request: ptr8) -> None:
    s[S_SWITCHES] = request[F_PAYLOAD + T_SWITCHES]
    axis = 0
    while axis < 3:
        at = F_PAYLOAD + T_ADC + 2 * axis
        s[S_ADC + axis] = request[at] | (request[at + 1] << 8)
        axis += 1


class Bench:
    def __init__(self, frames: Frames, patience_ticks: int) -> None:
        self.controller: Controller | None = None
        self.quiet_ticks = 0
        self._request, self._reply = frames.request, frames.reply
        self._patience_ticks = min(patience_ticks, _MOST_PATIENCE_TICKS)
        self._settings = zeros("i", SETTINGS_WORDS)
        self._jog_ticks = self._jog_output = self._jog_ns = 0

    def goes_on(self, live: "array[int]") -> bool:
        """After each live tick: applies a jog, unless the host is quiet or the mode has changed."""
        self.quiet_ticks += 1
        if self.quiet_ticks > self._patience_ticks or live[S_MODE] != STANDBY:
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
        if kind == START and length == 8:
            crc, first_tick = struct.unpack("<II", payload)
            if crc != binascii.crc32(self._settings) or not self._settings[C_ETA]:
                return ~BAD_SETTINGS
            self.controller = None
            gc.collect()
            self.controller = Controller(self._settings, first_tick)
            return F_PAYLOAD
        if kind == JOG and length == 5:
            output, pulse_ns = struct.unpack("<BI", payload)
            if output < 6 and LEAST_PULSE_NS <= pulse_ns <= MOST_PULSE_NS:
                self._jog_output, self._jog_ns, self._jog_ticks = output, pulse_ns, _JOG_TICKS
                return F_PAYLOAD
        return ~BAD_REQUEST

    def _tick(self, controller: Controller, length: int) -> int:
        """Runs some ticks on the same pins. The first gets the UART bytes; the reply is of the last."""
        request, reply, s, io = self._request, self._reply, controller.s, controller.io
        count, mavlink_size = request[F_PAYLOAD + T_COUNT], request[F_PAYLOAD + T_MAVLINK_SIZE]
        nmea_size = length - T_BYTES - mavlink_size
        if not (0 < count <= MOST_TICKS and mavlink_size <= UART_BYTES and 0 <= nmea_size <= UART_BYTES):
            return ~BAD_REQUEST
        _set_pins(s, request)
        if length > T_BYTES:
            put_bytes(io, IO_MAVLINK_IN, request, F_PAYLOAD + T_BYTES, mavlink_size)
            put_bytes(io, IO_NMEA_IN, request, F_PAYLOAD + T_BYTES + mavlink_size, nmea_size)
            s[S_MAVLINK_IN], s[S_NMEA_IN] = mavlink_size, nmea_size
        for _ in range(count):
            controller.tick()
            s[S_MAVLINK_IN] = s[S_NMEA_IN] = 0
        end = put_words(reply, F_PAYLOAD, s, S_REPORT, S_PRIVATE - S_REPORT)
        reply[end] = s[S_OUT_AT] >= IO_NMEA_OUT
        return put_bytes(reply, end + 1, io, s[S_OUT_AT], s[S_OUT_SIZE])

    def _allocate(self, controller: Controller, demands: "tuple[int, ...]") -> int:
        end = F_PAYLOAD
        for at, demand in enumerate(demands):
            controller.s[S_SURGE + at % 3] = max(-128 * ONE, min(demand, 128 * ONE))
            if at % 3 == 2:
                settle(controller.s, controller.c)
                end = put_words(self._reply, end, controller.s, S_GOAL, ANSWER_WORDS)
        return end
