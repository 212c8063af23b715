"""Line charts, track plots and a polar plot, as SVG."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise

from jetstick.reports.markup import XY, Markup, shape, svg, tag
from jetstick.ship.outline import Outline, Point, placed
from jetstick.ship.track import Fix

WIDTH, HEIGHT = 360, 300
LEFT, RIGHT, TOP, BOTTOM = 52, 350, 24, 262
MOST_POINTS = 300


class Frame:
    """Axes round a set of points. `equal` gives both the same scale, as a map has."""

    def __init__(self, points: Iterable[XY], equal: bool = False) -> None:
        xs, ys = zip(*points, strict=True)
        self._middle = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
        across, up = (1.08 * max(max(values) - min(values), 1e-3) for values in (xs, ys))
        self._scales = (RIGHT - LEFT) / across, (BOTTOM - TOP) / up
        if equal:
            self._scales = min(self._scales), min(self._scales)

    def place(self, x: float, y: float) -> XY:
        (middle_x, middle_y), (across, up) = self._middle, self._scales
        return (LEFT + RIGHT) / 2 + (x - middle_x) * across, (TOP + BOTTOM) / 2 - (y - middle_y) * up

    def draw(self, name: str, points: Sequence[XY], style: str) -> Markup:
        thinned = [*points[: -1 : len(points) // MOST_POINTS + 1], points[-1]]
        return shape(name, (self.place(*point) for point in thinned), style)

    def axes(self, x_label: str, y_label: str) -> list[Markup]:
        parts = []
        for value in _ticks(self._middle[0], (RIGHT - LEFT) / self._scales[0]):
            x = self.place(value, 0)[0]
            parts += [shape("polyline", [(x, TOP), (x, BOTTOM)], "grid"), _text(x, BOTTOM + 15, f"{value:g}")]
        for value in _ticks(self._middle[1], (BOTTOM - TOP) / self._scales[1]):
            y = self.place(0, value)[1]
            parts += [
                shape("polyline", [(LEFT, y), (RIGHT, y)], "grid"),
                _text(LEFT - 5, y + 4, f"{value:g}", "end"),
            ]
        upright = tag("g", _text(0, 0, y_label), transform=f"translate(11 {(TOP + BOTTOM) / 2}) rotate(-90)")
        box = shape("polygon", [(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM)], "box")
        return [*parts, box, _text((LEFT + RIGHT) / 2, HEIGHT - 6, x_label), upright]


def _ticks(middle: float, span: float, most: int = 7) -> list[float]:
    power = 10.0 ** math.floor(math.log10(span / most))
    step = next(power * size for size in (1, 2, 5, 10) if span / (power * size) <= most)
    first, last = math.ceil((middle - span / 2) / step), math.floor((middle + span / 2) / step)
    return [index * step for index in range(first, last + 1)]


def _text(x: float, y: float, words: str, anchor: str = "middle") -> Markup:
    return tag("text", words, x=x, y=y, text_anchor=anchor)


def line_chart(
    lines: Mapping[str, Sequence[XY]], x_label: str, y_label: str, *, equal: bool = False, dots: bool = False
) -> Markup:
    """Up to four lines, which differ in dash as well as in colour. Two or more get a legend."""
    points = [point for line in lines.values() for point in line]
    frame = Frame([*points, (points[0][0], 0.0)], equal)
    parts, x = frame.axes(x_label, y_label), float(LEFT)
    for index, (name, line) in enumerate(lines.items()):
        parts.append(frame.draw("polyline", line, f"line line{index}"))
        if dots:
            parts += [
                tag("circle", cx=x, cy=y, r=3, class_="dot") for x, y in (frame.place(*at) for at in line)
            ]
        if len(lines) > 1:
            parts += [
                shape("polyline", [(x, 10), (x + 20, 10)], f"line line{index}"),
                _text(x + 24, 14, name, "start"),
            ]
            x += 42 + 6.2 * len(name)
    return svg(f"{y_label} against {x_label}", WIDTH, HEIGHT, *parts)


def track_plot(track: Sequence[Fix], plan: Outline, quay: tuple[Point, Point] | None) -> Markup:
    """North is up. The hull is drawn along the way: dashed at the start, and filled at the end."""
    gone = [0.0, *accumulate(_moved(before, after, plan) for before, after in pairwise(track))]
    count = min(max(round(gone[-1]), 1), 10)
    shown = [
        next(fix for fix, far in zip(track, gone, strict=True) if far >= gone[-1] * n / count)
        for n in range(count)
    ]
    styles = ["first", *["ghost"] * (count - 1), "last"]
    hulls = [
        (style, [(east, north) for north, east in placed(polygon, fix.north_m, fix.east_m, fix.heading_deg)])
        for style, fix in zip(styles, [*shown, track[-1]], strict=True)
        for polygon in plan.polygons
    ]
    if quay:
        (north, east), (far_north, far_east) = quay
        deep = 0.12 * plan.length_m / math.dist(*quay)
        north_by, east_by = (east - far_east) * deep, (far_north - north) * deep
        corners = [(east, north), (far_east, far_north)]
        hulls.insert(0, ("quay", corners + [(x + east_by, y + north_by) for x, y in reversed(corners)]))
    path = [(fix.east_m, fix.north_m) for fix in track]
    frame = Frame([*path, *(point for _, points in hulls for point in points)], equal=True)
    shapes = [frame.draw("polygon", points, style) for style, points in hulls]
    line = frame.draw("polyline", path, "line line1 path")
    return svg(
        "The track, with the hull's outline", WIDTH, HEIGHT, *frame.axes("east, m", "north, m"), *shapes, line
    )


def _moved(before: Fix, after: Fix, plan: Outline) -> float:
    """In steps that set one outline clear of the last."""
    along, across = abs(after.surge_mps) / (1.1 * plan.length_m), abs(after.sway_mps) / plan.beam_m
    return (after.time_s - before.time_s) * max(along, across, abs(after.yaw_rate_deg_s) / 45)


def polar_plot(values: Sequence[tuple[float, float]], top: float, label: str, plan: Outline) -> Markup:
    """(degrees clockwise from the bow, value) round the boat, cut off at `top`."""
    centre_x, centre_y, radius = WIDTH / 2, HEIGHT / 2 - 6, 118

    def place(angle_deg: float, value: float) -> XY:
        angle, reach = math.radians(angle_deg), radius * value / top
        return centre_x + reach * math.sin(angle), centre_y - reach * math.cos(angle)

    parts = [shape("polygon", (place(angle, min(value, top)) for angle, value in values), "area")]
    for angle_deg in range(0, 360, 30):
        x, y = place(angle_deg, top * 1.14)
        parts += [
            shape("polyline", [place(0, 0), place(angle_deg, top)], "grid"),
            _text(x, y + 4, f"{angle_deg}°"),
        ]
    for ring in _ticks(top / 2, top * 1.001, 5)[1:]:
        parts.append(tag("circle", cx=centre_x, cy=centre_y, r=radius * ring / top, class_="grid"))
        parts.append(_text(*place(105, ring), f"{ring:g}", "start"))
    size = 30 / plan.length_m
    for polygon in plan.polygons:
        parts.append(
            shape("polygon", ((centre_x + y * size, centre_y - x * size) for x, y in polygon), "last")
        )
    return svg(label, WIDTH, HEIGHT, *parts, _text(centre_x, HEIGHT - 3, label))
