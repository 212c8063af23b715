"""One controller: its memory, and its tick. It touches no pin, so it is the same on every target."""

import struct
from array import array

from .blackbox import record
from .docking import allocate, demand_from_command
from .layout import *
from .mavlink import read_mavlink
from .motion import move
from .nmea import read_nmea
from .outbox import talk
from .outputs import set_pulses
from .speed import follow_speed
from .stick import read_stick
from .supervisor import supervise
from .transit import steer


def zeros(typecode: str, count: int) -> "array[int]":
    return array(typecode, bytes(count * struct.calcsize(typecode)))


class Controller:
    """Put the inputs in `s` and `io`, call `tick`, and take the outputs from them."""

    def __init__(self, settings: "array[int]", first_tick: int = 0) -> None:
        self.c = c = settings
        self.s = s = zeros("i", STATE_WORDS)
        self.io = bytearray(IO_BYTES)
        self.box = box = zeros("H", BOX_WORDS)
        self.io[IO_NMEA_OUT : IO_NMEA_OUT + len(RSA_TEMPLATE)] = RSA_TEMPLATE
        box[B_MAGIC], box[B_FORMAT], box[B_KIND], box[B_ETA] = LOG_MAGIC, LOG_FORMAT, c[C_KIND], c[C_ETA]
        s[S_TICK] = first_tick & TICK_MASK
        s[S_ORDER_AGE] = s[S_HEARD_AGE] = NEVER
        s[S_LINE_SIZE] = -1
        s[S_IN_STEP] = 1
        s[S_ARM] = c[C_ARM]
        # A button stuck down at power-up is not a press, and the kill cord has yet to be seen.
        s[S_STEADY] = ENGAGE | HANDOVER
        s[S_SWITCHES_1] = s[S_SWITCHES_2] = ENGAGE | HANDOVER | KILL
        if c[C_ETA]:  # blank settings cannot be worked with, and are never ticked
            steer(s, c)
            for at in range(6):
                s[S_JET + at] = s[S_GOAL + at]
            set_pulses(s, c)
        s[S_EVENT] = s[S_REASON] = R_POWER_UP
        record(s, box)

    def tick(self) -> None:
        s, c, io = self.s, self.c, self.io
        s[S_TICK] = 0 if s[S_TICK] == TICK_MASK else s[S_TICK] + 1

        # Sense
        read_stick(s, c)
        read_mavlink(s, c, io)
        read_nmea(s, io, SENTENCES)

        # Supervise
        supervise(s, c, LAMP_PATTERNS)
        follow_speed(s, c)

        # Allocate
        demand_from_command(s, c)
        if s[S_MODE] < MANUAL or s[S_TRANSIT] or s[S_STEADY] & (PORT_OUT | STBD_OUT):
            steer(s, c)
        else:
            allocate(s, c)

        # Move
        move(s, c)

        # Drive
        set_pulses(s, c)
        record(s, self.box)
        talk(s, c, io, self.box, MESSAGES)

    def fail(self) -> None:
        """After an exception: the next tick cuts the thrust and raises the alarm."""
        s = self.s
        if not s[S_ALARMS] & A_INTERNAL:
            s[S_UNSAVED] = 1
        s[S_RAISED] |= A_INTERNAL
        if s[S_MODE] != STOPPED:
            s[S_MODE] = FAULT
