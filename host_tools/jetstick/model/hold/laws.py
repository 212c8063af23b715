"""How hard a hold pushes."""

import math

from jetstick.boat.hold import Hold
from jetstick.hold_state import BEAT_S, COMPASS, EAST, FIX, HEADING, NORTH, SURGE, SWAY, YAW, HoldState
from jetstick.hull.numeric import wrap_deg
from jetstick.model.hold.gains import Gains, temper_of
from jetstick.model.hold.observer import to_boat, to_chart
from jetstick.model.hold.track import within
from jetstick.signals import Axes

_SMOOTHING = 7.8  # of the pace
_PLAY, _MOST_PLAY = 0.67, 0.1
_DIED_AWAY = 0.2  # degrees a second, at a pace of 1
_LEAST_SHIFT_M = 0.1
_FARTHEST_M = 370.72


class Laws:
    def __init__(self, hold: Hold, gains: Gains) -> None:
        self._hold, self._gains = hold, gains

    def keep_heading(self, h: HoldState, helm: Axes, edge: float) -> None:
        if not h.settled:
            self._wait_for_the_turn_to_die(h, edge)
        error = wrap_deg(h.target[HEADING] - self._coming(h, HEADING))
        h.off_course = min(abs(error), 65.535)
        if helm[YAW]:
            h.smooth[YAW] = h.effort[YAW] = h.trim[YAW]
            return
        pull = self._pull(h, HEADING, error)
        self._push(h, YAW, pull / h.authority, bool(h.settled))

    def place_the_station(self, h: HoldState, helm: Axes, edge: float) -> None:
        if h.stopping:
            h.stopping -= 1
            self._follow_the_stick(h, helm, edge)
        h.off_station = math.hypot(*(within(h.target[x] - h.at[x], _FARTHEST_M) for x in (NORTH, EAST)))

    def keep_station(self, h: HoldState, helm: Axes) -> None:
        north, east = (self._pull(h, x, h.target[x] - self._coming(h, x)) for x in (NORTH, EAST))
        for axis, pull in zip((SURGE, SWAY), to_boat(h, north, east), strict=True):
            if helm[axis]:
                h.smooth[axis] = h.effort[axis] = h.trim[axis]
            else:
                self._push(h, axis, pull, not h.brisk)

    def _coming(self, h: HoldState, axis: int) -> float:
        return h.at[axis] + h.rate[axis] * self._gains.lead_s

    def _coming_rate(self, h: HoldState, axis: int) -> float:
        return h.rate[axis] + (h.drive[axis] + h.push[axis]) * self._gains.lead_s

    def _pull(self, h: HoldState, axis: int, error: float) -> float:
        track = COMPASS if axis == HEADING else FIX
        temper = temper_of(h, track)
        wanted = within(
            temper.eagerness * h.pace[track] * within(error, 65.535), self._gains.tracks[track].approach
        )
        return (
            temper.damping * h.pace[track] * within(wanted - self._coming_rate(h, axis), 32.768)
            - h.push[axis]
        )

    def _push(self, h: HoldState, axis: int, acceleration: float, at_rest: bool) -> None:
        track = COMPASS if axis == YAW else FIX
        gains, pace, full = self._gains.tracks[track], h.pace[track], h.full[axis]
        share = within(acceleration / full, 1)
        h.smooth[axis] += (share - h.smooth[axis]) * _SMOOTHING * pace * BEAT_S
        noise = max(h.noise[track], gains.usual_noise)
        play = 0.0 if h.brisk else min(_PLAY * noise * pace**2 / full, _MOST_PLAY)
        effort = h.smooth[axis] + within(h.effort[axis] - h.smooth[axis], play)
        h.effort[axis] = within(effort, self._hold.max_thrust)
        if at_rest:
            h.trim[axis] += (h.effort[axis] - h.trim[axis]) / 128

    def _wait_for_the_turn_to_die(self, h: HoldState, edge: float) -> None:
        rate = self._coming_rate(h, HEADING)
        side = -1 if rate < (edge - 1) * 1e-2 else 1
        if h.turn_wait:
            h.turn_wait -= 1
        elif abs(rate) <= edge * _DIED_AWAY * h.pace[COMPASS] or side == -h.turn_side:
            h.settled = 1
        h.turn_side, h.target[HEADING] = side, wrap_deg(self._coming(h, HEADING))

    def _follow_the_stick(self, h: HoldState, helm: Axes, edge: float) -> None:
        errors = to_boat(h, h.target[NORTH] - h.at[NORTH], h.target[EAST] - h.at[EAST])
        excesses = [
            error - within(error, 0 if moved else self._hold.watch_m / 2)
            for error, moved in zip(errors, helm, strict=False)
        ]
        north, east = to_chart(h, *(x if abs(x) > _LEAST_SHIFT_M * edge**5 else 0.0 for x in excesses))
        h.target[NORTH] -= north
        h.target[EAST] -= east
