"""Measures the holds on a fleet of seeded plain hulls, with the firmware in the loop.

    .venv/bin/python hil_tests/measure_holds.py

Each boat is tried light and heavy: with half and twice the expected inertia. Her damping is drawn from half
to twice what is expected, and the wind from any side. With --examples it tries the example boats on the ship
model instead, each told that she has half and then twice her true inertia.
"""

import argparse
import dataclasses
import itertools
import random
import warnings
from collections import defaultdict

from held import station, walk
from plain_hull import LENGTHS_M

from jetstick import example_names, load_boat
from jetstick.boat.hold import Hold
from jetstick.ship.instruments import ORDINARY_GPS
from jetstick.targets.open import open_target
from jetstick.trials import holding

LIMITS = {"walk, °": 1, "station, m": 0.5, "station, °": 2, "strokes a minute": 10, "ordinary GPS, m": None}


def measure(target, seed, inertia):
    rng = random.Random(f"{seed} {inertia}")
    hull = {"inertia": inertia, "damping": 2 ** rng.uniform(-1, 1)}
    walked = walk(target, seed, rng.choice((-0.2, 0.2)), rng.choice((-1, 1)), rng.choice((90, 270)), **hull)
    kept = station(target, seed, rng.uniform(0, 360), **hull)
    figures = [walked.swing_deg, kept.wander_m, kept.swing_deg, kept.strokes_a_minute]
    figures.append(station(target, seed, rng.uniform(0, 360), fit=ORDINARY_GPS, **hull).wander_m)
    return walked.boat.hull.length_m, figures


def measure_example(target, name, share):
    boat = load_boat(name)
    hold, fast = boat.hold or Hold(), dataclasses.replace(boat.speed, baud=115200)
    masses = {key: share * value for key, value in hold.inertia(boat)._asdict().items() if key != "lag_s"}
    boat = dataclasses.replace(boat, remote=None, speed=fast, hold=dataclasses.replace(hold, **masses))
    for trial in (holding.held_walk(target, boat), holding.keep_station(target, boat)):
        figures = (f"{key} {each.value:.2f}" for key, each in trial.figures.items())
        print(f"{name}, told {share}:", "; ".join(figures), flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--boats", type=int, default=36)
    parser.add_argument("--first-seed", type=int, default=360)
    parser.add_argument("--examples", action="store_true")
    parser.add_argument("--on", default="micropython")
    args = parser.parse_args()
    warnings.simplefilter("ignore")  # of the nozzle limits that random hulls are given
    results = defaultdict(list)
    with open_target(args.on) as target:
        if args.examples:
            for name, share in itertools.product(example_names(), (0.5, 2)):
                measure_example(target, name, share)
            return
        for seed in range(args.first_seed, args.first_seed + args.boats):
            for inertia in (0.5, 2):
                length_m, figures = measure(target, seed, inertia)
                results[length_m].append(figures)
                print(
                    f"seed {seed}, {length_m:g} m, inertia {inertia}:",
                    *(f"{x:.2f}" for x in figures),
                    flush=True,
                )
    print("\nThe worst, and how many were within the limit:\n| Length |", " | ".join(LIMITS), "|")
    for length_m in filter(results.__contains__, LENGTHS_M):
        limits = LIMITS | {"walk, °": 3 if length_m < 3 else 1}
        cells = [
            f"{max(runs):.2f}" + (f" ({sum(run <= limit for run in runs)} of {len(runs)})" if limit else "")
            for runs, limit in zip(zip(*results[length_m], strict=True), limits.values(), strict=True)
        ]
        print(f"| {length_m} m |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
