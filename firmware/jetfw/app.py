"""Start-up and the 200 Hz loop. It stays in bytecode, because native code does not service USB."""

import gc
import struct
import time
from time import ticks_add, ticks_diff, ticks_us

from micropython import const

from .boards import Board
from .controller import Controller
from .drive.blackbox import save
from .host.link import Link
from .layout import *
from .memory import zeros
from .settings import read_settings

_WATCHDOG_MS = const(200)
_SAVING_WATCHDOG_MS = const(4000)
_REST_TICKS = const(50)  # before a save stalls the loop, so that the safe pulses have reached the pins
_FRAME_MS = const(40)  # two frames of pulses, for the safe ones to go out
_MOST_FAILURES = const(20)
_CATCH_UP_US = const(50_000)  # timeouts are counted in ticks, so ticks this late are made up


class App:
    def __init__(self, board: Board) -> None:
        self.board = board
        # The spare copy gives the pins and the safe pulses, so that damaged settings can raise the alarm.
        # With neither, no pin is touched: there is no knowing what is wired to it.
        stored = read_settings(SETTINGS_FILE, board.number)
        usable = stored or read_settings(SPARE_FILE, board.number)
        words, crc = usable or (zeros("i", SETTINGS_WORDS), 0)
        self.controller = Controller(words, board.log_samples >> bool(words[C_EXTRAS]))  # at half the rate
        self.pins = board.open_pins(self.controller) if usable else None
        s = self.controller.s
        s[S_ARMING] = words[C_ARMING_TICKS]  # a bench's controller starts with its ESCs armed
        s[S_TROUBLE] = (0 if stored else A_SETTINGS) | (A_WATCHDOG if board.was_hung() else 0)
        if not usable:
            s[S_ALARMS] = s[S_TROUBLE]  # there will be no tick to raise it
        hello = struct.pack(HELLO_REPLY, BUILD, crc, bool(stored), board.number, *words[:IDENTITY_WORDS])
        self.link = Link(self.controller, hello, board.console_can_stall)
        gc.collect()
        self.watchdog = board.start_watchdog(_WATCHDOG_MS)

    def tick(self) -> None:
        """From the input pins to the output pins."""
        pins, controller = self.pins, self.controller
        if pins:
            pins.sense()
            controller.tick()
        if self.link.bench and not self.link.bench.goes_on(controller.s):
            self.link.leave_bench()
        if pins:
            pins.drive()
        self.watchdog.feed()

    def run(self) -> None:
        """Returns when the host asks for maintenance."""
        s, link, health = self.controller.s, self.link, self.link.health
        failures = rest_ticks = 0
        due = last = ticks_us()
        while not link.maintenance:
            try:
                start = ticks_us()
                self.tick()
                health[0] = max(health[0], ticks_diff(ticks_us(), start))
                if s[S_MODE] >= MANUAL:
                    health[1] = max(health[1], ticks_diff(start, last))
                rest_ticks = rest_ticks + 1 if s[S_UNSAVED] and self._at_rest() else 0
                if rest_ticks == _REST_TICKS:
                    self._save_log()
                last = start
                failures = 0
                due = ticks_add(due if ticks_diff(start, due) < _CATCH_UP_US else start, TICK_US)
                while not link.maintenance:
                    busy = link.serve()
                    left = ticks_diff(due, ticks_us())
                    if left <= 0:
                        break
                    if not busy:
                        self.board.doze(link.frames, (left + 999) // 1000)
            except Exception as error:
                if self.pins:
                    self.pins.make_safe()
                self.controller.fail(error)
                failures += 1
                if failures > _MOST_FAILURES:
                    self._give_up()
        while link.frames.send():
            pass

    def _at_rest(self) -> bool:
        s = self.controller.s
        for at in (PORT + NET, PORT + PUMP, STBD + NET, STBD + PUMP):
            if s[S_JET + at] != s[S_GOAL + at]:
                return False
        for at in SENSED:  # a drive would run on while the loop is stalled
            if s[S_EFFORT + at]:
                return False
        return s[S_MODE] < MANUAL

    def _give_up(self) -> None:
        """Nothing is watching the kill cord. Keeps the record, and lets the watchdog reset the board."""
        try:
            time.sleep_ms(_FRAME_MS)
            self._save_log()
        finally:
            while True:
                time.sleep_ms(10)

    def _save_log(self) -> None:
        s = self.controller.s
        self.board.start_watchdog(_SAVING_WATCHDOG_MS)
        try:
            if not save(s, self.controller.box):
                s[S_TROUBLE] |= A_LOG
        finally:
            gc.collect()
            self.board.start_watchdog(_WATCHDOG_MS)


def main() -> None:
    board = Board()
    if board.recovery_jumper_fitted():
        return
    app = App(board)
    try:
        app.run()
        board.stop_watchdog()
    finally:
        if app.pins:
            app.pins.release()
