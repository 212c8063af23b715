"""One controller: its memory, and its tick. It touches no pin, so it is the same on every target."""

from array import array

from .allocate.demand import demand_from_command
from .allocate.transit import steer
from .drive.blackbox import new_box, record
from .drive.outbox import message_due
from .drive.pulses import set_pulses
from .layout import *
from .memory import load, zeros
from .move.changeover import begin_changeover_tick, limit_change_of_yaw
from .sense.stick import read_stick
from .sense.switches import power_up, read_switches
from .supervise.command import declare_fault, supervise
from .supervise.signals import set_signals
from .supervise.speed import follow_speed
from .viper import Any


class Controller:
    """Put the inputs in `s` and `io`, call `tick`, and take the outputs from them."""

    def __init__(self, settings: "array[int]", log_samples: int, first_tick: int = 0) -> None:
        self.box = new_box(settings, log_samples)  # the largest block first, while the heap is in one piece
        self.c = c = settings
        self.s = s = zeros("i", HOLD_STATE_WORDS if c[C_HAS_HOLD] else STATE_WORDS)
        self.io = bytearray(IO_BYTES)
        self.io[IO_NMEA_OUT : IO_NMEA_OUT + len(RSA_TEMPLATE)] = RSA_TEMPLATE
        s[S_TICK] = first_tick & TICK_MASK
        s[S_ORDER_AGE], s[S_ORDER_GAP], s[S_SILENT_TICKS], s[S_FASTEST] = NEVER, NEVER, STALE_TICKS, -1
        s[S_LINE_SIZE], s[S_IN_STEP], s[S_ARM] = -1, 1, c[C_ARM]
        s[S_EVENT] = s[S_REASON] = R_POWER_UP
        s[S_WHERE : S_WHERE + SENSOR_WORDS] = array("i", range(S_JET, S_JET + SENSOR_WORDS))
        power_up(s)
        record(s, c, self.box)
        self.holds: Any = None
        if c[C_ETA]:  # blank settings cannot be worked with, and are never ticked
            self.load_parts()
            steer(s, c)
            self.aim(s, c)
            s[S_JET : S_JET + 6] = s[S_GOAL : S_GOAL + 6]
            if self.feedback:
                self.feedback.assume_at_rest(s, c)
            set_pulses(s, c)

    def load_parts(self) -> None:
        """Only those that the boat file calls for."""
        c = self.c
        kind = bytes(c[C_KIND_NAME : C_KIND_NAME + KIND_NAME_BYTES // 4]).rstrip(b"\0")
        jets = load("jets." + kind.decode())
        self.dock, self.aim, self.move = jets.dock, jets.aim, jets.move
        self.read_mavlink = load("sense.mavlink").read_mavlink if c[C_HAS_COMPUTER] else None
        commands = "sense.ardupilot" if c[C_MOTORS] else "sense.manual_control"
        self.take_message = load(commands).take_message if c[C_HAS_COMPUTER] else None
        self.build_mavlink = load("drive.mavlink").build_mavlink if c[C_HAS_COMPUTER] else None
        self.read_nmea = load("sense.nmea").read_nmea if c[C_HAS_NMEA] else None
        self.build_rsa = load("drive.nmea").build_rsa if c[C_HAS_NMEA] else None
        self.reckon_speed = load("supervise.reckoning").reckon_speed if c[C_ACCELERATION] else None
        self.keep_throttle = load("supervise.cruise").keep_throttle if c[C_CRUISE] else None
        self.radio = load("sense.radio_frames").open_radio(self.s, c, self.io) if c[C_RADIO] else None
        self.feedback = load("feedback").Feedback(c) if c[C_SENSORS] else None
        self.holds = load("holds").Holds(self.s, c, self.io) if c[C_HAS_HOLD] else None

    def tick(self) -> None:
        s, c = self.s, self.c
        holds = self.holds
        feedback = self.feedback
        s[S_TICK] = 0 if s[S_TICK] == TICK_MASK else s[S_TICK] + 1

        # Sense
        read_switches(s, self.radio() if self.radio else s[S_SWITCHES])
        read_stick(s, c)
        if feedback:
            feedback.measure(s, c)
        if self.read_mavlink:
            self.read_mavlink(s, c, self.io, self.take_message)
        if holds:
            holds.observe(s, c, holds.upsets)
        if self.read_nmea:
            self.read_nmea(s, self.io, SENTENCES, holds and holds.listener)

        # Supervise
        supervise(s, c)
        if feedback:
            feedback.watch(s, c)
        if self.keep_throttle:
            self.keep_throttle(s)
        if self.reckon_speed:
            self.reckon_speed(s, c)
        follow_speed(s, c)
        if holds:
            holds.keep(s, c, holds.rules)
        set_signals(s, SIGNAL_TABLES)

        # Allocate
        if feedback and s[S_FAILED]:
            feedback.steer(s, c, self.aim)
        elif s[S_MODE] < MANUAL or s[S_TRANSIT] or s[S_JETS_OUT]:
            steer(s, c)
            self.aim(s, c)
        else:
            demand_from_command(s, c)
            self.dock(s, c)

        # Move
        if s[S_CHANGING] or s[S_TRANSIT] != s[S_WAS_TRANSIT]:
            begin_changeover_tick(s)
        if feedback:
            feedback.set_reins(s, c)
        self.move(s, c)
        if s[S_CHANGING]:
            limit_change_of_yaw(s, c)

        # Drive
        if feedback and feedback.close_loops:
            feedback.close_loops(s, c)
        set_pulses(s, c)
        record(s, c, self.box)
        message = message_due(s, self.box)
        if message == RSA_MESSAGE and self.build_rsa:
            self.build_rsa(s, self.io)
        elif message >= 0 and self.build_mavlink:
            self.build_mavlink(s, c, self.io, MESSAGES, message)

        s[S_TROUBLE] = 0

    def fail(self, error: Exception) -> None:
        """After an exception: raises the alarm and records its type. The next tick cuts the thrust."""
        name = type(error).__name__
        declare_fault(self.s, EXCEPTIONS.index(name) if name in EXCEPTIONS else 0)
        record(self.s, self.c, self.box)
