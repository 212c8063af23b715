"""The host link's framing, over the console. Nothing here waits or allocates.

A bytecode call allocates if its locals and stack come to more than 11 words, so these functions are small.
"""

import select
import sys
import time
from array import array

import micropython
from micropython import const

from ..fixed import crc_step
from ..layout import *
from ..viper import inline, ptr8, ptr16, ptr32, text8

_FRAME_BYTES = const(F_PAYLOAD + PAYLOAD_BYTES + 2)
_REPLY_FRAME_BYTES = const(F_PAYLOAD + REPLY_BYTES + 2)
REPORT = array("H", REPORTED_TABLE)
_BYTES_AT_A_TIME = const(24)  # about a millisecond on a Pico, so a flood cannot delay a tick by more


@micropython.viper
def _unpack(frame: ptr8, length: int) -> int:
    """Removes the escapes in place. Returns the length less the CRC, or 0 if the CRC is wrong."""
    crc = 0xFFFF
    size = 0
    at = 0
    while at < length:
        byte = frame[at]
        at += 1
        if byte == ESCAPE and at < length:
            byte = frame[at] ^ ESCAPE_FLIP
            at += 1
        frame[size] = byte
        size += 1
        crc = crc_step(crc, byte)
    return size - 2 if crc == 0 and size >= F_PAYLOAD + 2 and size <= _FRAME_BYTES else 0


@micropython.viper
def _pack(wire: ptr8, frame: ptr8, length: int) -> int:
    """Adds the CRC, the escapes and the flags. Returns the length on the wire."""
    crc = 0xFFFF
    wire[0] = FLAG
    size = 1
    at = 0
    while at < length + 2:
        if at < length:
            byte = frame[at]
            crc = crc_step(crc, byte)
        else:
            byte = crc & 255
            crc >>= 8
        if byte == FLAG or byte == ESCAPE:
            wire[size] = ESCAPE
            size += 1
            byte ^= ESCAPE_FLIP
        wire[size] = byte
        size += 1
        at += 1
    while True:
        wire[size] = FLAG
        size += 1
        if not size & (CHUNK_BYTES - 1):
            return size


@inline
def _put_word(frame: ptr8, at: int, word: int) -> None:
    for byte in range(4):
        frame[at + byte] = word & 255
        word >>= 8


@micropython.viper
def put_words(frame: ptr8, at: int, words: ptr32, first: int, count: int) -> int:
    for word in range(count):
        _put_word(frame, at + 4 * word, words[first + word])
    return at + 4 * count


@micropython.viper
def put_report(frame: ptr8, s: ptr32, report: ptr16) -> int:
    """Begins a reply with the words of the state that REPORT lists."""
    for word in range(REPORTED_WORDS):
        _put_word(frame, F_PAYLOAD + 4 * word, s[report[word]])
    return F_PAYLOAD + 4 * REPORTED_WORDS


@micropython.viper
def put_bytes(target: ptr8, at: int, source: text8, first: int, count: int) -> int:
    count += first
    while first < count:
        target[at] = source[first]
        at += 1
        first += 1
    return at


def _ready(poll: "select.poll") -> bool:
    for _ in poll.ipoll(0):
        return True
    return False


class Frames:
    """USB says only that there is some room to write. With every write one chunk, some room is enough."""

    chunk_bytes = CHUNK_BYTES  # the most in one write
    chunk_us = 0  # a board whose console cannot say when it is full sets how long a chunk takes to leave

    def __init__(self) -> None:
        self.request = bytearray(2 * _FRAME_BYTES)
        self.reply = bytearray(_REPLY_FRAME_BYTES)
        self._wire = bytearray(2 * _REPLY_FRAME_BYTES + 2 * CHUNK_BYTES)
        self._byte = bytearray(1)
        self._received = self._sent = self._length = self._wrote_at = 0
        self._read = sys.stdin.buffer.readinto
        self._write = sys.stdout.buffer.write
        self._readable = select.poll()
        self._readable.register(sys.stdin, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(sys.stdout, select.POLLOUT)
        self._readable.ipoll(0)  # the first call allocates
        self._writable.ipoll(0)

    def wait(self, ms: int) -> None:
        """Sleeps, but wakes for a byte."""
        self._readable.ipoll(ms)

    def receive(self) -> int:
        """The length of a sound request; 0 if there is none yet; -1 if no byte was waiting."""
        left = _BYTES_AT_A_TIME
        while left and _ready(self._readable):
            left -= 1
            if not self._read(self._byte):  # only a desktop's console can close
                raise SystemExit
            byte = self._byte[0]
            if byte == FLAG:
                length = _unpack(self.request, self._received)
                self._received = 0
                if length:
                    return length
            elif self._received < 2 * _FRAME_BYTES:
                self.request[self._received] = byte
                self._received += 1
        return -1 if left == _BYTES_AT_A_TIME else 0

    def answer(self, length: int) -> None:
        """Queues the first `length` bytes of `reply`, in place of any that the host has not taken."""
        self._length = _pack(self._wire, self.reply, length)
        self._sent = 0

    def answer_again(self) -> None:
        self._sent = 0

    def drop_answer(self) -> None:
        self._sent = self._length

    def send(self) -> bool:
        """Sends one chunk, if there is one and the host has room. Returns whether to call again at once."""
        if self._sent >= self._length or not _ready(self._writable):
            return False
        if self.chunk_us and not self._take_turn():
            return True
        size = min(self.chunk_bytes, self._length - self._sent)
        self._write(self._wire, self._sent, size)
        self._sent += size
        return True

    def _take_turn(self) -> bool:
        """Whether the last chunk has left. After a long silence the clock has wrapped, and seems behind."""
        now = time.ticks_us()
        if 0 <= time.ticks_diff(now, self._wrote_at) < self.chunk_us:  # type: ignore[arg-type, unused-ignore]
            return False
        self._wrote_at = now  # type: ignore[assignment, unused-ignore]
        return True
