"""Heading hold and station keeping: their parts of the tick. Only a boat with [hold] loads them."""

from .layout import *
from .sense.instruments import take_readings
from .sense.observer import observe, start_observing
from .sense.upsets import Upsets
from .supervise.hold import keep_hold, ready_the_holds
from .supervise.hold_rules import Rules
from .viper import ptr8, ptr32


class Holds:
    def __init__(self, s: ptr32, c: ptr32, io: ptr8) -> None:
        start_observing(s, c)
        ready_the_holds(s, c)
        self.upsets = upsets = Upsets(s, c)
        self.rules = Rules(s, c)
        self.observe, self.keep = observe, keep_hold
        self.listener = lambda: take_readings(s, c, io, INSTRUMENTS, upsets)
