"""Start-up and the 200 Hz loop. It stays in bytecode, because native code does not service USB."""

import gc
import struct
import sys
import time
from time import ticks_add, ticks_diff, ticks_us

from micropython import const

from . import blackbox, settings
from .controller import Controller, zeros
from .layout import *
from .link import Link

if sys.platform in ("rp2", "esp32"):
    from . import board
else:
    from . import desktop as board

_WATCHDOG_MS = const(200)
_SAVING_WATCHDOG_MS = const(4000)
_REST_TICKS = const(50)  # before a save stalls the loop, so that the safe pulses have reached the pins
_MOST_FAILURES = const(20)
_CATCH_UP_US = const(50_000)  # timeouts are counted in ticks, so ticks this late are made up


class App:
    def __init__(self) -> None:
        # The spare copy gives the pins and the safe pulses, so that damaged settings can raise the alarm.
        # With neither, no pin is touched: there is no knowing what is wired to it.
        stored = settings.load(SETTINGS_FILE, board.CHIP)
        usable = stored or settings.load(SPARE_FILE, board.CHIP)
        words, crc = usable or (zeros("i", SETTINGS_WORDS), 0)
        self.controller = Controller(words)
        self.pins = board.Pins(self.controller) if usable else None
        s = self.controller.s
        s[S_RAISED] = (0 if stored else A_SETTINGS) | (A_WATCHDOG if board.was_hung() else 0)
        if not usable:
            s[S_ALARMS] = s[S_RAISED]
        hello = struct.pack(HELLO_REPLY, BUILD, crc, bool(stored), board.CHIP, *words[:IDENTITY_WORDS])
        self.link = Link(self.controller, hello, board.CHIP == ESP32_S3)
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
        failures = 0
        due = last = ticks_us()
        while not link.maintenance:
            try:
                start = ticks_us()
                self.tick()
                health[0] = max(health[0], ticks_diff(ticks_us(), start))
                if s[S_MODE] >= MANUAL:
                    health[1] = max(health[1], ticks_diff(start, last))
                elif s[S_UNSAVED] and self._at_rest():
                    s[S_UNSAVED] += 1
                    if s[S_UNSAVED] > _REST_TICKS:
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
                        board.doze(link.frames, (left + 999) // 1000)
            except Exception:
                if self.pins:
                    self.pins.make_safe()
                self.controller.fail()
                failures += 1
                while failures > _MOST_FAILURES:  # nothing is watching the kill cord: let the watchdog reset
                    time.sleep_ms(10)
        while link.frames.send():
            pass

    def _at_rest(self) -> bool:
        s = self.controller.s
        for at in (PORT + NET, PORT + PUMP, STBD + NET, STBD + PUMP):
            if s[S_JET + at] != s[S_GOAL + at]:
                return False
        return True

    def _save_log(self) -> None:
        s = self.controller.s
        s[S_UNSAVED] = 0
        board.start_watchdog(_SAVING_WATCHDOG_MS)
        try:
            if not blackbox.save(self.controller.box):
                s[S_RAISED] |= A_LOG
        finally:
            gc.collect()
            board.start_watchdog(_WATCHDOG_MS)


def main() -> None:
    if board.recovery_jumper_fitted():
        return
    app = App()
    try:
        app.run()
        board.stop_watchdog()
    finally:
        if app.pins:
            app.pins.release()
