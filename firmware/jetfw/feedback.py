"""Position feedback: its parts of the tick. Only a boat with sensors loads them."""

from .allocate.failure import steer_with_failure
from .layout import *
from .memory import load
from .move.reins import set_reins
from .sense.feedback import assume_at_rest, measure
from .supervise.follow_up import watch
from .viper import ptr32


class Feedback:
    def __init__(self, c: ptr32) -> None:
        self.measure, self.watch, self.steer, self.set_reins = measure, watch, steer_with_failure, set_reins
        self.assume_at_rest = assume_at_rest
        self.close_loops = load("drive.loops").close_loops if c[C_DRIVES] else None
