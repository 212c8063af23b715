"""All that the holds remember, in degrees, metres and seconds. Ages are in beats of 20 ms.

The reference model keeps one of these, and the firmware's words are read into another.
"""

from dataclasses import dataclass, field
from typing import Any

HOLDS = ("off", "heading", "station")
BEAT_S = 0.02
LONG_AGO = 1000
BRISK_BEATS, LAPSE_BEATS = 750, 125

COMPASS, FIX, TURN, VELOCITY = range(4)  # what a sentence gives; the first two are also the tracks
HEADING, NORTH, EAST = range(3)
COORDINATES = ((HEADING,), (NORTH, EAST))  # of each track
SURGE, SWAY, YAW = range(3)
STEADY = 2  # after the two tracks' own tempers
LOST, SETTLING, FOLLOWING = range(3)


def _list(count: int, value: object = 0) -> Any:
    return field(default_factory=lambda: [value] * count)


@dataclass(slots=True)
class HoldState:
    """A list of four has an entry for each kind of sentence, and one of two has one for each track."""

    # What a live controller tells
    source: list[str] = _list(4, "")  # such as HEHDT
    silence: list[int] = _list(4, LONG_AGO)
    load: float = 0.0  # bytes a second
    baud: int = 0
    sound: list[int] = _list(2)
    frozen: list[int] = _list(2)
    interval: list[float] = _list(2)  # beats
    noise: list[float] = _list(2)
    seen: list[float] = _list(3)  # heading, north and east, as measured
    target: list[float] = _list(3)
    off_station: float = 0.0

    # The sentences
    flagged: list[int] = _list(4, LONG_AGO)
    new: list[int] = _list(4)
    reading: list[float] = _list(3)
    rate_reading: list[float] = _list(3)

    # The tracks
    stage: list[int] = _list(2)
    age: list[int] = _list(2, LONG_AGO)
    gap: list[int] = _list(2, LONG_AGO)
    rate_gap: list[int] = _list(2, LONG_AGO)
    astray: list[int] = _list(2)
    repeats: list[int] = _list(2)
    streak: list[int] = _list(2)
    restless: list[int] = _list(2)
    change: list[float] = _list(2)
    strained: list[int] = _list(2)
    pace: list[float] = _list(2, 1.0)  # radians a second
    jumped: int = 0
    raw: list[float] = _list(3)
    antenna: list[float] = _list(3)
    antenna_rate: list[float] = _list(3)
    shift: list[float] = _list(3)
    miss: list[float] = _list(3)
    miss_step: list[float] = _list(3)
    at: list[float] = _list(3)
    rate: list[float] = _list(3)
    drive: list[float] = _list(3)
    push: list[float] = _list(3)
    push_then: list[float] = _list(3)

    # The boat
    force: list[float] = _list(3)  # surge, sway and yaw, as shares of full scale
    authority: float = 1.0
    full: list[float] = _list(3)
    cos: float = 0.0
    sin: float = 0.0
    undriven: int = LONG_AGO
    arm_error: float = 0.0
    usual_sway: float = 0.0
    usual_swing: float = 0.0
    steady: int = 0
    lively: list[float] = _list(2, 1.0)
    learnt: list[float] = _list(2)
    echo: list[float] = _list(9)  # each coordinate's drive after one lag; after two; and after three

    # The holds
    latched: frozenset[str] = frozenset()
    away: int = 0
    news: str = ""  # a reason that has yet to be announced
    settled: int = 0
    turn_wait: int = 0
    turn_side: int = 0
    off_course: float = 0.0
    stopping: int = 0
    walk_limit: float = 0.0
    smooth: list[float] = _list(3)
    effort: list[float] = _list(3)
    trim: list[float] = _list(3)

    @property
    def brisk(self) -> bool:
        """For a while after she was last driven, the holds are quicker."""
        return self.undriven < BRISK_BEATS

    def measured(self) -> tuple[float | None, float | None, float | None]:
        """The heading, from 0 to 360, and the position; None for what is not sound."""
        heading_deg = self.seen[HEADING] % 360 if self.sound[COMPASS] else None
        return (
            (heading_deg, self.seen[NORTH], self.seen[EAST]) if self.sound[FIX] else (heading_deg, None, None)
        )
