"""Docking allocation, against the worked values and a brute-force search."""

import random

import numpy as np
import oracle
import pytest
from boats import KINDS, PATTERNS, make_boat, random_boat


def allocate(target, boat, demands):
    target.start(boat)
    return target.allocate(np.array(demands, dtype=float).reshape(3, -1).T)


def tolerance(target):
    return 0.0001 if target.name == "model" else 0.005


def random_cases(kind, quick):
    """Boats, each with its scales and with demands inside them, beyond them, tiny, and on the axes."""
    for seed in range(40 if quick else 1):
        boat, generator = random_boat(random.Random(f"{kind} {seed}"), kind), np.random.default_rng(seed)
        low, high = oracle.full_scales(boat.jets)
        count = 300 if quick else 90
        sticks = generator.uniform(-1, 1, (3, count)) * generator.choice([1, 1, 1, 0.05, 1.5], count)
        sticks = np.where(
            generator.random((3, count)) < 0.15, generator.choice([-1, 0, 1], (3, count)), sticks
        )
        demands = np.where(sticks < 0, -sticks * low[:, None], sticks * high[:, None])
        yield boat, low, high, np.hstack([demands, oracle.from_commands(boat.jets, generator, count // 3)])


def error_scales(jets, low, high):
    """The smaller full scale of each axis. A boat that cannot walk has none for sway."""
    return np.maximum(-low, [0, 0.02 * jets.max_ahead_n * (not high[1]), 0])[:, None]


@pytest.mark.parametrize("kind", KINDS)
def test_random_boats(target, quick, kind, record_property):
    worst = {"force": 0.0, "yaw": 0.0, "share": 0.0}
    off_edge = judged = 0
    for boat, low, high, demands in random_cases(kind, quick):
        jets, scales = boat.jets, error_scales(boat.jets, low, high)
        answer = allocate(target, boat, demands)
        force = oracle.rebuild(jets, answer.port, answer.stbd)
        for angle, bucket, pump in (answer.port, answer.stbd):
            assert np.abs(angle).max() <= (jets.max_angle_deg or 180)
            assert 0 <= bucket.min() <= bucket.max() <= (kind != "azimuth")
            assert jets.docking_pump * jets.max_ahead_n <= pump.min() <= pump.max() <= jets.max_ahead_n

        # Right on an edge either answer is correct, so each demand is judged by the side that it is clear of.
        edge_n = 2e-4 * jets.max_ahead_n
        fits = oracle.attainable(jets, *demands, edge_n)
        assert fits.any() and not answer.limited[fits].any()
        worst["force"] = max(worst["force"], (np.abs(force - demands) / scales)[:, fits].max())

        beyond = ~oracle.attainable(jets, *(demands * 0.998), -edge_n) & ~oracle.attainable(
            jets, *demands, -edge_n
        )
        clipped = np.clip(demands, low[:, None], high[:, None])[:, beyond]
        force, share = force[:, beyond], answer.share[beyond]
        errors = np.abs(force - clipped * [share, share, share**0]) / scales
        assert errors.max() < tolerance(target), f"{jets}: yaw whole, and the direction of travel kept"
        least, most = (oracle.best_share(jets, clipped, spare_n) for spare_n in (edge_n, -edge_n))
        felt = (np.abs(clipped) / scales)[:2].max(axis=0) > 0.01  # the share of nothing is anything
        worst["yaw"] = max(worst["yaw"], errors[2].max())
        worst["share"] = max(worst["share"], np.maximum(least - share, share - most)[felt].max())
        off_edge += np.count_nonzero((np.abs(share - oracle.best_share(jets, clipped)) > 0.02) & felt)
        judged += np.count_nonzero(felt)
        assert answer.limited[beyond][most < 0.99].all()
        assert worst["force"] < tolerance(target) and worst["share"] < 0.02, jets
    for name, error in worst.items():
        record_property(f"worst {name}", float(error))
    record_property("shares from the other side of an edge", f"{off_edge} of {judged}")


@pytest.mark.parametrize("hand", [1, -1])
@pytest.mark.parametrize("kind", ["steered-bucket", "split-duct"])
@pytest.mark.parametrize(
    ("pattern", "side_n", "ahead_deg", "astern_deg", "ahead_n"),
    [
        ("symmetric", 12_924.6, 12.440, 12.440, 30_000),
        ("ahead-straight", 12_109.2, 0, 23.806, 27_447.5),
        ("astern-straight", 13_235.3, 23.806, 0, 32_789.8),
    ],
)
def test_the_worked_walks(target, kind, hand, pattern, side_n, ahead_deg, astern_deg, ahead_n):
    answer = allocate(target, make_boat(kind, pattern=pattern), [0, hand * (side_n - 0.1), 0])
    ahead, astern = (np.ravel(jet) for jet in ((answer.port, answer.stbd)[::hand]))
    turned = -1 if kind == "steered-bucket" else 1  # a steered bucket reverses the side force
    assert ahead == pytest.approx([hand * ahead_deg, 0, ahead_n], rel=3e-4, abs=0.03)
    assert astern == pytest.approx([hand * turned * astern_deg, 1, 60_000], rel=3e-4, abs=0.03)


def test_full_scale_is_the_worked_one(target):
    boat = make_boat()
    answer = allocate(target, boat, np.transpose([[1e9, 0, 0], [-1e9, 0, 0], [0, 1e300, 0], [0, 0, -1e12]]))
    expected = np.transpose([[120e3, 0, 0], [-60e3, 0, 0], [0, 13_235.3, 0], [0, 0, -225e3]])
    assert oracle.rebuild(boat.jets, answer.port, answer.stbd) == pytest.approx(expected, rel=2e-4, abs=30)
    assert answer.limited.all()


def test_the_wide_pattern_is_beyond_full_sway_and_is_delivered_whole(target):
    boat, demand = make_boat(), [0, 20_500, -137_290]
    answer = allocate(target, boat, demand)
    assert oracle.rebuild(boat.jets, answer.port, answer.stbd).ravel() == pytest.approx(
        demand, rel=1e-3, abs=10
    )
    assert not answer.limited.any()


def test_best_runs_from_symmetric_toward_astern_straight(target):
    answer = allocate(target, make_boat(), [[0, 0], [2000, 13_235], [0, 0]])
    assert answer.port.angle_deg == pytest.approx([12.44, 23.8], abs=0.5)
    assert answer.stbd.angle_deg == pytest.approx([-12.44, 0], abs=0.5)


def test_the_middle_of_the_wedge_gives_the_near_side(target):
    """Both axial forces are exactly zero at the whole demand, where the margin has a corner."""
    answer = allocate(target, make_boat(), [0, 6000, -17 * 6000])
    reach = 2 * 17 / 7.5 * np.tan(np.radians(30))
    assert answer.share == pytest.approx(reach / (reach + 1), abs=0.002)


@pytest.mark.parametrize("kind", ["steered-bucket", "split-duct"])
def test_thrust_below_docking_rpm_comes_from_the_bucket(target, kind):
    answer = allocate(target, make_boat(kind, docking_rpm_fraction=0.5), [[0, 6000, -6000], [0] * 3, [0] * 3])
    assert answer.port.pump_n == pytest.approx([15_000] * 3)
    assert answer.port.bucket == pytest.approx([2 / 3, 0.8 / 1.5, 1.2 / 1.5], abs=2e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_port_and_starboard_mirror(target, quick, kind):
    for pattern in PATTERNS if quick else PATTERNS[::3]:
        demands = np.random.default_rng(1).uniform(-1, 1, (3, 200 if quick else 24)) * [[9e4], [2e4], [3e5]]
        answer = allocate(
            target, make_boat(kind, pattern=pattern), np.hstack([demands, demands * [[1], [-1], [-1]]])
        )
        port, stbd = np.hsplit(np.array(answer.port), 2)[0], np.hsplit(np.array(answer.stbd), 2)[1]
        assert np.abs((port[0] + stbd[0] + 180) % 360 - 180).max() < 1e-6
        assert port[1:] == pytest.approx(stbd[1:], rel=1e-9, abs=1e-9)
