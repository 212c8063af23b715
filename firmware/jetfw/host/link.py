"""Answers the host. It speaks only when asked, and while engaged does nothing that allocates or waits."""

import gc
import struct
from array import array

from ..controller import Controller
from ..drive.blackbox import in_use
from ..layout import *
from ..viper import TYPE_CHECKING
from .frames import REPORT, Frames, put_bytes, put_report, put_words

if TYPE_CHECKING:
    from ..bench.lockstep import Bench


class Link:
    """Each request's handler returns the end of its reply, or the complement of a refusal."""

    def __init__(self, live: Controller, hello: bytes, writes_can_stall: bool) -> None:
        """An ESP32-S3 cannot tell whether USB has room, so while engaged it does not answer at all."""
        self._writes_can_stall = writes_can_stall
        self.frames = Frames()
        self.live = live
        self.hello = hello
        self.health = array("i", (0, 0))  # the longest tick and the longest gap between ticks, in µs
        self.maintenance = False
        self.bench: Bench | None = None
        self._last_sequence = -1

    def serve(self) -> bool:
        """Does a little of whatever is waiting. Returns whether there was anything."""
        frames = self.frames
        if self._writes_can_stall and self.live.s[S_MODE] >= MANUAL:
            frames.drop_answer()
        if frames.send():
            return True
        if self.bench and self.bench.owed_ticks:
            frames.answer(self.bench.tick_again())
            return True
        length = frames.receive()
        if length <= 0:
            return length == 0
        request, reply = frames.request, frames.reply
        kind = request[F_KIND]
        if self.bench:
            self.bench.quiet_ticks = 0
        if request[F_SEQUENCE] == self._last_sequence and kind != HELLO:  # a retry: do not act twice
            frames.answer_again()
            return True
        end = self._handle(kind, length - F_PAYLOAD) if request[F_VERSION] == PROTOCOL else ~BAD_VERSION
        reply[F_VERSION] = PROTOCOL
        reply[F_SEQUENCE] = self._last_sequence = request[F_SEQUENCE]
        reply[F_KIND] = kind | REPLY
        if end < 0:
            reply[F_KIND], reply[F_PAYLOAD] = REFUSAL, ~end
            end = F_PAYLOAD + 1
        frames.answer(end)
        return True

    def leave_bench(self) -> None:
        self.bench = None
        self.live.s[S_BENCH] = 0
        gc.collect()

    def _handle(self, kind: int, size: int) -> int:
        reply, s = self.frames.reply, self.live.s
        if kind == HELLO:
            return put_bytes(reply, F_PAYLOAD, self.hello, 0, len(self.hello))
        if kind == STATUS:
            end = put_report(reply, s, REPORT)
            end = put_words(reply, put_words(reply, end, s, S_BENCH, 1), self.health, 0, 2)
            end = put_words(reply, end, s, S_LINKS, LINK_WORDS)
            end = put_bytes(reply, end, self.live.io, IO_CHANNELS, CHANNEL_BYTES)
            end = put_words(reply, end, s, S_FITTED, TOLD_SENSOR_WORDS)
            return put_words(reply, end, s, STATE_WORDS, TOLD_WORDS) if self.live.holds else end
        if s[S_MODE] >= MANUAL:
            return ~IS_ENGAGED
        if LOAD <= kind <= JOG:
            return self.bench.handle(kind, size) if self.bench and not self.bench.listening else ~NOT_IN_BENCH
        payload = bytes(self.frames.request[F_PAYLOAD : F_PAYLOAD + size])
        if kind == READ and size == 5:
            return self._read(*struct.unpack("<BI", payload))
        listening = payload[len(KEY) + 2 :] == LISTENING
        if kind == ENTER and payload.startswith(KEY) and size == len(KEY) + 2 + listening:
            return self._enter(struct.unpack_from("<H", payload, len(KEY))[0], listening)
        if kind == MAINTAIN and payload == KEY:
            self.maintenance = True
        elif kind == LEAVE:
            self.leave_bench()
        else:
            return ~BAD_REQUEST
        return F_PAYLOAD

    def _enter(self, patience_ticks: int, listening: bool) -> int:
        if self.live.s[S_MODE] != STANDBY and not listening:
            return ~NOT_STANDBY
        if not patience_ticks and self.live.c[C_CHIP] != DESKTOP:  # only a desktop may wait for ever
            return ~BAD_REQUEST
        self.leave_bench()
        from ..bench.lockstep import Bench  # only now, to keep it out of RAM at sea

        self.bench = Bench(self.frames, patience_ticks, self.live.box[B_CAPACITY], listening)
        self.live.s[S_BENCH] = 1
        return F_PAYLOAD

    def _read(self, source: int, offset: int) -> int:
        if offset >= 1 << 24 or source >= READ_LOG + LOG_FILES:
            return ~BAD_REQUEST
        if source == READ_BOX:
            box = ((self.bench and self.bench.controller) or self.live).box
            data = bytes(in_use(box)[offset // 2 : (offset + READ_BYTES) // 2])
        else:
            name = SETTINGS_FILE if source == READ_SETTINGS else LOG_FILE % (source - READ_LOG + 1)
            try:
                with open(name, "rb") as file:
                    file.seek(offset)
                    data = file.read(READ_BYTES)
            except OSError:
                return ~NO_FILE
        return put_bytes(self.frames.reply, F_PAYLOAD, data, 0, len(data))
