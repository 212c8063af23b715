"""Which hold is on, and how it shares the command with the stick."""

import math
from collections.abc import Sequence

from jetstick.boat.boat import Boat
from jetstick.firmware import TICK_S
from jetstick.hold_state import (
    COMPASS,
    EAST,
    FIX,
    FOLLOWING,
    LAPSE_BEATS,
    NORTH,
    SURGE,
    SWAY,
    VELOCITY,
    YAW,
    HoldState,
)
from jetstick.jets.allocation import full_scale
from jetstick.model.hold.gains import gains_of
from jetstick.model.hold.instruments import Instruments
from jetstick.model.hold.laws import Laws
from jetstick.model.hold.observer import Aboard, Observer
from jetstick.model.hold.track import within
from jetstick.signals import ENGAGED_MODES, Axes

_STOPPING_BEATS, _HEARD_BEATS = 750, 250
_FAR_OFF_COURSE_DEG = 30.0
_AT_REST_MPS = 0.4
_HARD_OVER, _STRAIGHT_DEG = 0.95, 0.25
_WALK_STEP, _WALK_GROWTH = 0.067, 0.146  # in a second: of full sway, and of the limit itself
_NEWS = {"off": "hold_off", "heading": "heading_hold", "station": "station_keeping"}


class Holds:
    """After a tick, `told` is the reason that it has announced, and `sounds` asks for the buzzer."""

    def __init__(self, boat: Boat) -> None:
        assert boat.hold
        self._table, self._gains, self._can_walk = boat.hold, gains_of(boat), full_scale(boat).sway_n > 0
        self._astern_ratio = boat.jets.astern_ratio
        self.instruments = Instruments(boat.hold.variation_deg)
        self._observer, self._laws = Observer(boat, self._gains), Laws(boat.hold, self._gains)
        self.state = HoldState(
            baud=boat.speed.baud, full=list(self._gains.full), walk_limit=self._gains.first_walk
        )
        self.hold, self.sounds, self.told = "off", False, ""

    @property
    def alarms(self) -> frozenset[str]:
        return self.state.latched | {"position"} if self.state.away else self.state.latched

    @property
    def has_compass(self) -> bool:
        return self.state.silence[COMPASS] < _HEARD_BEATS

    def tick(self, aboard: Aboard, lines: Sequence[bytes], edge: float = 1) -> None:
        """`edge` moves every threshold a little."""
        h, self._aboard, self._edge = self.state, aboard, edge
        self._observer.tick(h, aboard, self.hold, edge)
        for line in lines:
            self.instruments.take(h, line)
        self.sounds = False
        self._obey_the_buttons()
        failed = (aboard.mode_was, aboard.mode) == ("computer", "fallback")
        if failed and self._table.on_computer_failure == "hold" and not self._ask_for("station"):
            self._ask_for("heading")
        if self.hold != "off":
            self._end_what_cannot_go_on()
        if self.hold == "station":
            if aboard.tick % 4 == 2:
                self._laws.place_the_station(h, aboard.helm, edge)
            if aboard.tick % 4 == 3:
                self._laws.keep_station(h, aboard.helm)
            self._stand_the_anchor_watch()
        self.told, h.news = ("", h.news) if aboard.event else (h.news, "")
        if self.hold != "off":
            if aboard.tick % 4 == 1:
                self._laws.keep_heading(h, aboard.helm, edge)
            self._note_the_stick()

    def _obey_the_buttons(self) -> None:
        pressed = self._aboard.pressed
        if pressed.engage:
            self.state.latched = frozenset()
        asked = {"heading": pressed.hold, "station": pressed.anchor}
        if asked.get(self.hold):
            self._change_to("off", _NEWS["off"])
        elif pressed.hold or pressed.anchor:
            self._ask_for("station" if pressed.anchor else "heading")

    def _against_any_hold(self) -> str | None:
        aboard = self._aboard
        if aboard.mode not in ENGAGED_MODES:
            return "not_engaged"
        if aboard.mode == "computer":
            return "computer_commands"
        if aboard.radio_lost:
            return "remote_lost"
        if aboard.broken:
            return "stick_fault"
        return "jet_out" if aboard.steady.port_out or aboard.steady.stbd_out else None

    def _against_station(self) -> str | None:
        h = self.state
        if not h.sound[FIX]:
            return "no_position"
        if not self._can_walk:
            return "cannot_walk"
        return "too_fast" if self._aboard.transit or self._making_way(self._gains.anchor_mps) else None

    def _making_way(self, limit_mps: float) -> bool:
        h = self.state
        velocities = [h.rate, h.rate_reading] if h.silence[VELOCITY] < LAPSE_BEATS else [h.rate]
        return any(math.hypot(each[NORTH], each[EAST]) > self._edge * limit_mps for each in velocities)

    def _ask_for(self, hold: str) -> bool:
        has_heading = self.state.sound[COMPASS] or (self.hold, hold) == ("station", "heading")
        refusal = self._against_any_hold() or (None if has_heading else "no_heading")
        if hold == "station":
            refusal = refusal or self._against_station()
        if refusal:
            self.state.news = refusal
            return False
        self.state.latched = frozenset()
        self._change_to(hold, _NEWS[hold])
        return True

    def _change_to(self, hold: str, news: str, alarm: str | None = None) -> None:
        h, self.hold = self.state, hold
        h.news = news
        if alarm:
            h.latched, self.sounds = h.latched | {alarm}, True
        h.away, h.off_station, h.stopping = 0, 0.0, _STOPPING_BEATS * self._making_way(_AT_REST_MPS)
        h.target[NORTH:] = h.at[NORTH:]
        for axis in (SURGE, SWAY, YAW) if hold == "off" else (SURGE, SWAY):
            h.smooth[axis] = h.effort[axis] = h.trim[axis] = 0.0
        if hold == "off":
            h.settled = h.turn_wait = h.turn_side = h.off_course = 0

    def _end_what_cannot_go_on(self) -> None:
        if self._against_any_hold():
            self._change_to("off", "")
        elif self.state.stage[COMPASS] != FOLLOWING:
            self._change_to("off", "heading_lost", "heading")
        elif self.state.off_course > _FAR_OFF_COURSE_DEG:
            self._change_to("off", "off_course", "heading")
        elif self.hold == "station" and self.state.stage[FIX] != FOLLOWING:
            self._change_to("heading", "position_lost", "position")
        elif self.hold == "station" and self._aboard.transit:
            self._change_to("heading", "station_left", "position")

    def _stand_the_anchor_watch(self) -> None:
        h = self.state
        if h.jumped:
            h.news, self.sounds, h.latched = "position_jumped", True, h.latched | {"position"}
        away = h.off_station > self._table.watch_m / (2 if h.away else 1) + 2 * (self._edge - 1)
        if away and not h.away:
            h.news, self.sounds = "off_station", True
        h.away = int(away)

    def _note_the_stick(self) -> None:
        h, (surge, sway, yaw) = self.state, self._aboard.helm
        if yaw:
            h.settled, h.turn_wait = 0, self._gains.turn_wait
        if surge or sway:
            h.stopping = _STOPPING_BEATS
        if abs(sway) > h.walk_limit * self._edge and not self._aboard.transit:
            hard_over = abs(surge) + abs(sway) + abs(yaw) >= _HARD_OVER * self._edge
            swinging = h.off_course > _STRAIGHT_DEG * self._edge**3 and not h.steady
            growth = (_WALK_STEP + _WALK_GROWTH * h.walk_limit) / (4 if swinging else 1)
            h.walk_limit = 1.0 if hard_over else h.walk_limit + growth * TICK_S

    def with_the_hold(self, command: Axes) -> Axes:
        """The helmsman's command, after a tick."""
        if self.hold == "off":
            return command
        h, helm, (surge, sway, yaw) = self.state, self._aboard.helm, command
        docking = not self._aboard.transit
        if docking:
            sway = within(sway, h.walk_limit)
        held = [h.trim[axis] if helm[axis] else h.effort[axis] for axis in (SURGE, SWAY, YAW)]
        held[SURGE] *= self._astern_ratio if held[SURGE] > 0 else 1  # its scale is full astern, either way
        surge, sway = _with_stick(surge, held[SURGE]), _with_stick(sway, held[SWAY])
        if docking:
            held[YAW] = within(held[YAW] - h.arm_error * sway, self._table.max_thrust)
        return surge, sway, _with_stick(yaw, held[YAW])


def _with_stick(helm: float, held: float) -> float:
    """What helps the stick fades as the stick goes over. What opposes it is gone by a quarter stick."""
    return helm + held * max(1 - abs(helm) * (4 if helm * held < 0 else 1), 0.0)
