"""The boat seen from above, for drawings. Points are (forward, starboard) in metres from amidships."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from jetstick.boat.boat import Boat

Point = tuple[float, float]

# (share of the length from the stern, share of the half-beam) along one side
_SIDE = (
    (0.0, 0.92),
    (0.2, 1.0),
    (0.55, 1.0),
    (0.68, 0.93),
    (0.79, 0.76),
    (0.88, 0.52),
    (0.95, 0.25),
    (1.0, 0.0),
)


class Outline(NamedTuple):
    polygons: list[list[Point]]  # one hull; or two, and then the deck between them
    jets: tuple[Point, Point]  # port and starboard
    pivot: Point  # as `arm_m` has it
    length_m: float
    beam_m: float


def outline(boat: Boat) -> Outline:
    """A plain deck plan of the right size. With no [hull], the size is a guess from [jets]."""
    jets, hull = boat.jets, boat.hull
    beam_m = hull.beam_m if hull else 1.6 * jets.spacing_m
    length_m = hull.length_m if hull else max(2.2 * jets.arm_m, 1.5 * beam_m)
    jets_x_m, offset_m = (hull.drives_x_m, hull.separation_m / 2) if hull else (-length_m / 2, 0.0)
    half_m = beam_m / 2 - offset_m
    side = [((along - 0.5) * length_m, out * half_m) for along, out in _SIDE]
    shape = side + [(x_m, -y_m) for x_m, y_m in reversed(side[:-1])]
    polygons = [[(x_m, y_m + centre_m) for x_m, y_m in shape] for centre_m in sorted({-offset_m, offset_m})]
    if offset_m:
        aft_m, fore_m, gap_m = -0.44 * length_m, 0.1 * length_m, offset_m - half_m
        polygons.append([(aft_m, -gap_m), (fore_m, -gap_m), (fore_m, gap_m), (aft_m, gap_m)])
    drives = (jets_x_m, -jets.spacing_m / 2), (jets_x_m, jets.spacing_m / 2)
    return Outline(polygons, drives, (jets_x_m + jets.arm_m, 0.0), length_m, beam_m)


def placed(points: Iterable[Point], north_m: float, east_m: float, heading_deg: float) -> list[Point]:
    """The (north, east) of points on a boat with this position and heading."""
    cosine, sine = math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg))
    return [(north_m + x * cosine - y * sine, east_m + x * sine + y * cosine) for x, y in points]
