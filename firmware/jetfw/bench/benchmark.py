"""Times the allocation and the whole tick on the target itself. `jetstick bench` installs it for one run."""

import gc
import json
import time
from array import array
from time import ticks_diff, ticks_us

import micropython

from ..allocate.demand import demand_from_command
from ..allocate.docking import allocate
from ..app import App
from ..layout import *
from ..sense.stick import read_stick
from ..viper import ptr32
from .baseline import Baseline

_SLOWEST = 16  # how many of the cases go on to the float baseline and the whole tick
_FIX = b"GPRMC,123519.00,A,4807.038123,N,01131.000456,E,0.120,84.40,010125,,,A*5A"


@micropython.viper
def _hold(s: ptr32, counts: ptr32) -> None:
    s[S_RADIO_DEBT], s[S_WARY] = 0, 0
    s[S_ADC] = counts[0]
    s[S_ADC + 1] = counts[1]
    s[S_ADC + 2] = counts[2]
    s[S_SWITCHES] = 0
    s[S_SWITCHES_1] = KILL  # never steadily out, so it stays engaged; never steadily in, so no engine


@micropython.viper
def _lag(s: ptr32, c: ptr32) -> None:
    """Every sensor is sound and well off its command, so each drive runs; but none has stalled."""
    for at in range(SENSOR_WORDS):
        s[S_COUNTS + at], s[S_STALL + at] = c[C_ZERO_COUNTS + at] + 1500, 0


def _keep_station(s: "array[int]", io: bytearray, part: int) -> None:
    """Sets up that part of a beat at its costliest: a reading and a rate wait for each track."""
    s[S_TICK] = (s[S_TICK] | (BEAT_TICKS - 1)) + part
    s[S_HOLD], s[H_STOPPING], s[H_WALK_LIMIT], s[H_UNDRIVEN] = STATION_KEEPING, BRISK_BEATS, ONE, 0
    s[H_OFF_COURSE] = s[H_OFF_STATION] = s[H_SETTLED] = 0
    for track in (COMPASS, FIX):
        s[H_STAGE + track], s[H_AGE + track], s[H_GAP + track], s[H_RATE_GAP + track] = FOLLOWING, 5, 5, 5
        s[H_NEW + track], s[H_NEW + TURN + track], s[H_NOISE + track] = 1, 1, 5000
        s[H_ASTRAY + track] = s[H_FROZEN + track] = 0
    for axis in AXES:
        s[H_RAW + axis] = s[H_READING + axis] - 30
        s[H_AT + axis] = s[H_TARGET + axis] = s[H_READING + axis] - s[H_ANTENNA + axis] - 20
        s[H_RATE + axis] = s[H_PUSH + axis] = s[H_MISS + axis] = s[H_TRIM + axis] = 0
    io[IO_LINE : IO_LINE + len(_FIX)] = _FIX


class Benchmark:
    """The real pins are read and written, but the stick is overruled and every output stays safe."""

    def __init__(self, app: App, settings: "array[int]", repeats: int, batch: int) -> None:
        assert app.pins, "the board has no valid settings"
        self.app, self.repeats, self.batch = app, repeats, batch
        self.s, self.c = s, c = app.controller.s, app.controller.c
        self.counts = array("i", (0, 0, 0))
        for output in range(6):  # level every curve
            curve = C_OUTPUT_CURVES + output * CURVE_WORDS
            for at in range(curve + 1, curve + CURVE_WORDS, 3):
                settings[at], settings[at + 1] = s[S_PULSE + output], 0
        assert c[C_HAS_HOLD] or not settings[C_HAS_HOLD], "flash the board with a boat that has [hold] first"
        c[:] = settings
        s[S_FAILED] = 0
        app.controller.load_parts()
        c[C_FILTER] = 2048
        if c[C_RADIO]:  # its frames are read, but its link is never lost, and its sticks are overruled
            s[S_RADIO_FRAMES] = c[C_AGREEING]
            for axis in AXES:
                c[C_AXES + axis * AXIS_WORDS + AXIS_INPUT] = axis
        s[S_ARM] = c[C_ARM]
        s[S_JET + PORT + PUMP] = s[S_JET + STBD + PUMP] = c[C_IDLE] << 5
        self._sense, self.drive = app.pins.sense, app.pins.drive
        app.pins = self  # type: ignore[assignment]

    def sense(self) -> None:
        s = self.s
        s[S_NMEA_IN] = 0
        self._sense()
        _hold(s, self.counts)
        if self.c[C_SENSORS]:
            _lag(s, self.c)
        if self.c[C_HAS_HOLD] and not s[S_NMEA_IN]:  # the end of a fix arrives
            s[S_NMEA_IN], s[S_LINE_SIZE], self.app.controller.io[IO_NMEA_IN] = 1, len(_FIX), 10

    def set_demand(self, counts: "array[int]") -> None:
        s, c = self.s, self.c
        self.counts = counts
        _hold(s, counts)
        read_stick(s, c)
        read_stick(s, c)
        s[S_COMMAND : S_COMMAND + 3] = s[S_HELM : S_HELM + 3]
        demand_from_command(s, c)

    def time_allocation(self) -> float:
        """From whichever side of the wedge takes longer. The best repeat sheds interrupts."""
        s, c, batch, dock = self.s, self.c, self.batch, self.app.controller.dock
        worst = 0
        for side in (NEAR_SIDE, FAR_SIDE) if c[C_HAS_NOTCH] else (0,):
            best = NEVER
            for _ in range(self.repeats):
                demand_from_command(s, c)
                s[S_WEDGE_SIDE] = side
                start = ticks_us()
                for _call in range(batch):  # a desktop is too quick for its clock to time one
                    dock(s, c)
                best = min(best, ticks_diff(ticks_us(), start))
            worst = max(worst, best)
        demand_from_command(s, c)
        return worst / batch

    def time_baseline(self, baseline: Baseline) -> "tuple[int, float]":
        """Also how far its share is from the firmware's. A collection is not counted against it."""
        surge, sway, twist = (self.s[at] / ONE for at in (S_SURGE, S_SWAY, S_TWIST))
        best = NEVER
        for _ in range(self.repeats):
            if gc.mem_free() < 32768:
                gc.collect()
            start = ticks_us()
            share = baseline.allocate(surge, sway, twist)[0]
            best = min(best, ticks_diff(ticks_us(), start))
        self.s[S_WEDGE_SIDE] = NEAR_SIDE
        allocate(self.s, self.c)
        return best, abs(share - self.s[S_SHARE] / WHOLE)

    def time_tick(self, chore: int, pause_ms: int) -> "tuple[int, int]":
        """Time and heap for a tick that also changes mode, samples the black box and does a UART's chore."""
        s, app = self.s, self.app
        if self.c[C_HAS_HOLD]:
            _keep_station(s, app.controller.io, chore // 3)
            chore %= 3
        s[S_MODE], s[S_WEDGE_SIDE], s[S_SAMPLE_WAIT], s[S_RSA_WAIT] = MANUAL, FAR_SIDE, 0, 0
        s[S_RECKONED], s[S_FORCED], s[S_WAS_TRANSIT] = 0, 0, 1  # she has just left transit mode
        s[S_SEND_WAIT], s[S_BEAT_WAIT] = 2 * chore, 2  # chore 0 builds a STATUSTEXT, 1 writes, 2 builds RSA
        s[S_OUT_AT], s[S_OUT_SIZE] = IO_MAVLINK_OUT, 0
        s[S_OUT_END] = IO_MAVLINK_OUT + (59 if chore == 1 else 0)
        s[S_SEEN] = app.controller.box[B_NEXT_EVENT]
        s[S_TOLD] = (app.controller.box[B_NEXT_EVENT] - 1) % EVENTS
        time.sleep_ms(pause_ms)
        before = gc.mem_alloc()
        if not chore:
            micropython.heap_lock()
        try:
            start = ticks_us()
            app.tick()
            spent = ticks_diff(ticks_us(), start)
        finally:
            if not chore:
                micropython.heap_unlock()
        assert s[S_MODE] == MANUAL and not s[S_FAILED] and not s[S_TRANSIT] and not s[S_ENGINE]
        assert s[S_HOLD] or not self.c[C_HAS_HOLD]
        return spent, gc.mem_alloc() - before

    def worst_tick(self, cases: "list[array[int]]", pause_ms: int) -> "tuple[int, int]":
        """With no pause, the best repeat sheds interrupts. With one, they are what is being measured."""
        worst = heap = 0
        repeats = 1 if pause_ms else max(self.repeats, 2)
        holds = self.c[C_HAS_HOLD]  # then each chore meets each part of a beat, on fewer of the cases
        for counts in cases[min(len(cases), _SLOWEST) - 3 : _SLOWEST] if holds else cases:
            self.set_demand(counts)
            for chore in range(3 * BEAT_TICKS if holds else 3):
                times = [self.time_tick(chore, pause_ms) for _ in range(repeats)]
                worst, heap = max(worst, min(times)[0]), max(heap, max(used for _, used in times))
        return worst, heap

    def run(self, sticks: "array[int]", floods: int) -> "dict[str, float]":
        """`sticks` is triples of ADC counts. The host starts the next flood when it reads the word."""
        timed = []
        for at in range(0, len(sticks), 3):
            self.set_demand(sticks[at : at + 3])
            timed.append((self.time_allocation(), at))
        timed.sort()
        chosen = timed[-_SLOWEST:] + timed[:: len(timed) // 8]
        cases = [sticks[at : at + 3] for _, at in chosen]
        baseline, floats = Baseline(self.c), []
        for counts in cases:
            self.set_demand(counts)
            floats.append(self.time_baseline(baseline))
        tick_us, heap = self.worst_tick(cases, 0)
        result = {
            "allocate_worst_us": timed[-1][0],
            "allocate_median_us": timed[len(timed) // 2][0],
            "float_allocate_worst_us": max(floats)[0],
            "float_share_difference": max(difference for _, difference in floats),
            "tick_worst_us": tick_us,
        }
        for _ in range(floods):
            print("flood")
            time.sleep_ms(15)  # so that the first tick finds a backlog
            tick_us, used = self.worst_tick(cases[_SLOWEST - 6 : _SLOWEST], 4)
            result["saturated_tick_worst_us"] = max(tick_us, result.get("saturated_tick_worst_us", 0))
            heap = max(heap, used)
        result["tick_heap_bytes"] = heap
        return result


def main(app: App, ram_bytes: int, repeats: int, batch: int, floods: int) -> None:
    pins = app.pins
    try:
        gc.collect()
        with open(BENCHMARK_FILE, "rb") as file:  # in parts: with every feature, no large block is left
            benchmark = Benchmark(app, array("i", file.read(4 * SETTINGS_WORDS)), repeats, batch)
            sticks = array("i", file.read())
        result = benchmark.run(sticks, floods)
    finally:
        if pins:
            pins.release()
    result["ram_bytes"] = ram_bytes
    print(json.dumps(result))
