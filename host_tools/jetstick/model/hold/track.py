"""A track: where the boat is, how fast she moves and what pushes her, by one instrument and the jets."""

from jetstick.hold_state import (
    BEAT_S,
    COORDINATES,
    EAST,
    FIX,
    FOLLOWING,
    LAPSE_BEATS,
    LONG_AGO,
    LOST,
    NORTH,
    SETTLING,
    TURN,
    HoldState,
)
from jetstick.hull.numeric import clip, wrap_deg
from jetstick.model.hold.gains import Gains, temper_of
from jetstick.model.hold.liveliness import echo_the_jets, learn_how_lively

RIDE_BEATS = 200
_SETTLE_BEATS, _AGREE_BEATS, _STRAIN_BEATS, _LONGEST_BEATS = 20, 100, 150, 125
_BRISK, _PACE_BY_DELAY, _PACE_BY_LIVELINESS, _MOST_NOISE = 1.75, 2.05, 3 / 16, 4.096
MOST = 2**28 / 1024_000  # the firmware holds a rate or an acceleration within this
_SAME = 1e-4  # readings come in thousandths


def within(value: float, limit: float) -> float:
    return clip(value, -limit, limit)


def older(beats: int) -> int:
    return min(beats + 1, LONG_AGO)


class Track:
    """`edge` moves every threshold a little, for the comparison with the firmware."""

    def __init__(self, number: int, gains: Gains) -> None:
        self._n, self._axes = number, COORDINATES[number]
        self._gains, self._delay_s = gains.tracks[number], gains.delay_s

    def noise(self, h: HoldState) -> float:
        return max(h.noise[self._n], self._gains.usual_noise)

    def beat(self, h: HoldState, held: bool, edge: float) -> None:
        """`held` is whether a hold is working from this track."""
        n, self._held = self._n, held
        if h.age[n] > RIDE_BEATS:
            h.stage[n] = LOST
        if h.new[n]:
            self._hear(h, edge)
        pace = self._gains.pace * (self._gains.usual_noise / self.noise(h)) ** 0.25
        pace *= 1 if n == FIX else 1 + _PACE_BY_LIVELINESS * (h.lively[n] - 1)
        h.pace[n] = min(
            pace * (_BRISK if h.brisk else 1), _PACE_BY_DELAY / (self._delay_s + h.interval[n] * BEAT_S)
        )
        on_time = h.age[n] <= 2 * h.interval[n] * edge + 15
        h.sound[n] = int(h.stage[n] == FOLLOWING and on_time and not h.astray[n] and not h.frozen[n])
        if h.stage[n] == FOLLOWING:
            self._carry_on(h, edge)
            echo_the_jets(h, n)
        if h.new[TURN + n]:
            if h.sound[n]:
                self._correct_rate(h)
            h.new[TURN + n] = h.rate_gap[n] = 0

    def _hear(self, h: HoldState, edge: float) -> None:
        n, gap = self._n, min(h.gap[self._n], _LONGEST_BEATS)
        h.new[n] = h.gap[n] = 0
        h.interval[n] += (gap - h.interval[n]) / 4
        self._watch_for_freezing(h)
        if h.frozen[n]:
            return
        errors = [h.reading[axis] - h.antenna[axis] - h.shift[axis] - h.at[axis] for axis in self._axes]
        errors = errors if n == FIX else [wrap_deg(errors[0])]
        if h.stage[n] == FOLLOWING:
            self._judge(h, errors, gap, edge)
        elif h.stage[n] == LOST or h.age[n] >= _SETTLE_BEATS:
            self._begin(h, errors, gap, edge)

    def _watch_for_freezing(self, h: HoldState) -> None:
        n = self._n
        h.restless[n] = max(h.restless[n] - 1, 0)
        if any(abs(h.reading[axis] - h.raw[axis]) > _SAME for axis in self._axes):
            self._note_change(h)
            return
        h.repeats[n] = older(h.repeats[n])
        hushed = h.restless[n] >= 32 and h.repeats[n] >= (3 if h.streak[n] >= 20 else 10)
        if (hushed or h.strained[n] >= _STRAIN_BEATS) and not h.frozen[n]:
            h.frozen[n], h.age[n] = 1, min(h.repeats[n] * round(16 * h.interval[n] + 0.1) // 16, LONG_AGO)
            for axis in self._axes:
                h.push[axis] = h.push_then[axis]

    def _note_change(self, h: HoldState) -> None:
        n, change = self._n, h.reading[self._axes[0]] - h.raw[self._axes[0]]
        if abs(change) > _SAME:
            if change * h.change[n] < 0 and abs(change + h.change[n]) > _SAME:
                h.restless[n] = min(h.restless[n] + 9, 64)
            h.change[n] = change
        h.streak[n] = 0 if h.repeats[n] else older(h.streak[n])
        if h.repeats[n]:
            h.repeats[n] = h.frozen[n] = h.strained[n] = 0
        for axis in self._axes:
            h.raw[axis], h.push_then[axis] = h.reading[axis], h.push[axis]

    def _believe(self, h: HoldState) -> None:
        h.age[self._n] = h.astray[self._n] = 0
        for axis in self._axes:
            h.seen[axis] = h.reading[axis] - h.antenna[axis]

    def _begin(self, h: HoldState, errors: list[float], gap: int, edge: float) -> None:
        n = self._n
        for axis, moved in zip(self._axes, errors, strict=True):
            clear = (self._gains.gate + self._gains.swerve * h.age[n] * BEAT_S / 2) / 4
            moving = h.stage[n] == SETTLING and abs(moved) > edge * clear
            h.rate[axis] = within(moved, 100) / (h.age[n] * BEAT_S) if moving else 0.0
            if h.silence[TURN + n] < LAPSE_BEATS:
                h.rate[axis] = h.rate_reading[axis]
            h.at[axis] = h.reading[axis] - h.antenna[axis]
            h.shift[axis] = h.miss[axis] = h.miss_step[axis] = h.push[axis] = h.push_then[axis] = 0.0
        h.stage[n], h.interval[n] = h.stage[n] + 1, gap
        self._believe(h)

    def _judge(self, h: HoldState, errors: list[float], gap: int, edge: float) -> None:
        n = self._n
        swerve = self._gains.swerve + (25 / 64 * (abs(h.rate[NORTH]) + abs(h.rate[EAST])) if n == FIX else 0)
        gate = edge * (self._gains.gate + 8 * h.noise[n] + swerve * gap * BEAT_S)
        steps = [error - h.miss[axis] for axis, error in zip(self._axes, errors, strict=True)]
        self._measure_noise(h, [within(step, gate) for step in steps])
        for axis, error in zip(self._axes, errors, strict=True):
            h.miss[axis] = error
        follows_on = max(map(abs, steps)) <= gate
        reach = gate / 2 if follows_on else gate + edge * swerve * (h.age[n] - gap) * BEAT_S
        if sum(map(abs, errors)) <= reach if h.astray[n] else follows_on:
            learn_how_lively(h, n, errors, self.noise(h), self._held)
            self._correct(h, errors)
            self._believe(h)
            return
        h.astray[n] = h.astray[n] + gap if h.astray[n] and follows_on else 1
        if n == FIX and h.astray[n] > _AGREE_BEATS:
            for axis in self._axes:
                h.shift[axis], h.miss[axis] = h.shift[axis] + h.miss[axis], 0.0
            h.jumped = 1
            self._believe(h)

    def _measure_noise(self, h: HoldState, steps: list[float]) -> None:
        """The second difference of white noise has a mean size of twice its deviation."""
        for axis, step in zip(self._axes, steps, strict=True):
            h.noise[self._n] += abs(step - h.miss_step[axis]) / len(steps) / 2 / 15
            h.miss_step[axis] = step
        h.noise[self._n] = min(h.noise[self._n] * 15 / 16, _MOST_NOISE)

    def _pole(self, h: HoldState, beats: int) -> tuple[float, float]:
        return 1 / (1 + h.pace[self._n] * beats * BEAT_S), beats * BEAT_S

    def _correct(self, h: HoldState, errors: list[float]) -> None:
        """The fading-memory filter of the third order."""
        pole, span_s = self._pole(h, h.age[self._n])
        for axis, error in zip(self._axes, errors, strict=True):
            error = within(error, 32.767)
            h.at[axis] += (1 - pole**3) * error
            h.miss[axis] -= (1 - pole**3) * error
            h.rate[axis] += 1.5 * (1 - pole) ** 2 * (1 + pole) * error / span_s
            h.push[axis] += temper_of(h, self._n).wariness * (1 - pole) ** 3 * error / span_s**2

    def _correct_rate(self, h: HoldState) -> None:
        pole, span_s = self._pole(h, min(h.rate_gap[self._n], 50))
        for axis in self._axes:
            error = within(h.rate_reading[axis] - h.antenna_rate[axis] - h.rate[axis], self._gains.rate_doubt)
            h.rate[axis] += (1 - pole) * error
            h.push[axis] += temper_of(h, self._n).wariness * (1 - pole) ** 2 * error / span_s / 2

    def _carry_on(self, h: HoldState, edge: float) -> None:
        n, strain = self._n, 0.0
        for axis in self._axes:
            h.push[axis] = within(h.push[axis], MOST)
            h.rate[axis] = within(h.rate[axis] + (h.drive[axis] + h.push[axis]) * BEAT_S, MOST)
            h.at[axis] += h.rate[axis] * BEAT_S
            strain += abs(h.push[axis] - h.push_then[axis])
        if h.repeats[n] and strain > edge * self._gains.strain:
            h.strained[n] = older(h.strained[n])
