"""jetstick hil: runs the firmware beside the reference model, and reports the differences."""

import argparse
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from jetstick.bench.manoeuvres import manoeuvres
from jetstick.bench.run import Run
from jetstick.bench.trace import Trace
from jetstick.bench.verdict import verdict
from jetstick.bench.voyage import tick_at
from jetstick.boat.load import find_boat, load_boat
from jetstick.build.compile import Firmware
from jetstick.commands.options import add_boat, add_target
from jetstick.errors import InputError
from jetstick.files.save import output_file
from jetstick.firmware import SOURCE, TICK_S
from jetstick.link.client import NoAnswerError
from jetstick.progress import progress
from jetstick.ship.simulator import Ship
from jetstick.signals import JET_COLUMNS, Report
from jetstick.targets.open import SIMULATED, open_target

_COLUMNS = ("time_s", "mode", *JET_COLUMNS, "limited", "transit", "alarm")
_HOLD_COLUMN = "hold"
_SHIP_COLUMNS = ("north_m", "east_m", "heading_deg")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_boat(parser, optional=True)
    add_target(parser)
    parser.add_argument("--trace", metavar="TRACE.csv", type=Path, help="default: the shipped manoeuvres")
    parser.add_argument(
        "--all",
        action="store_true",
        help="run every manoeuvre: of features that she lacks, and on rp2040 more than the first",
    )
    parser.add_argument("--out", metavar="RUN.csv", type=Path, help="write a row for each tick")
    parser.add_argument("--plot", metavar="PLOT.png", type=Path, help="draw the run")
    parser.add_argument(
        "--firmware",
        metavar="DIR",
        type=Path,
        default=SOURCE,
        help="build this edited copy of firmware/ instead",
    )


def run(args: argparse.Namespace) -> int:
    try:
        return _compare(args)
    except NoAnswerError as error:
        if args.on not in SIMULATED:  # a board may only have been unplugged
            raise
        print(f"{error}\nFAIL: the firmware crashed, hung or talked nonsense.")
        return 1


def _compare(args: argparse.Namespace) -> int:
    boat = load_boat(args.boat)
    trace = Trace(args.trace) if args.trace else None
    scenes = [] if trace else manoeuvres(boat, args.all)
    if short := not trace and args.on == "rp2040" and not args.all:
        del scenes[1:]
    start_s = trace.start_s if trace else 0.0
    ticks = tick_at(trace.end_s, start_s) if trace else sum(scene.ticks for scene in scenes)
    if not ticks:
        raise InputError(f"{args.trace}: the last row ends the run, so its time_s must be after the first's")
    plot = None
    if args.plot:
        from jetstick.bench.plot import RunPlot  # matplotlib takes a second to import

        plot = RunPlot(args.plot, boat)

    with ExitStack() as stack:
        inputs = [find_boat(args.boat), *([args.trace] if args.trace else [])]
        out = stack.enter_context(output_file(args.out, inputs)) if args.out else None
        target = stack.enter_context(open_target(args.on, Firmware(args.firmware.resolve())))
        if out:
            print(
                *_COLUMNS,
                *(_SHIP_COLUMNS if boat.hull else ()),
                *[_HOLD_COLUMN] * bool(boat.hold),
                sep=",",
                file=out,
            )
        bar, label, trip = stack.enter_context(progress(ticks, "tick")), "", Run(target, tracked=bool(out))
        for moment, report in (
            trip.trace(boat, trace) if trace else chain.from_iterable(map(trip.scene, scenes))
        ):
            time_s = start_s + trip.ticks * TICK_S
            if out:
                line = _line(time_s, report, trip.voyage.ship, bool(boat.hull))
                out.write(f"{line},{report.hold}\n" if boat.hold else f"{line}\n")
            if plot:
                plot.add(time_s, report, trip.comparison)
            if moment.label != label:
                bar.set_description(f"{(label := moment.label):<24}", refresh=False)
            bar.update()

    if plot:
        plot.save(target.name)
    loop = (
        "with the boat in the loop" if boat.hull else "with no boat in the loop, since the file has no [hull]"
    )
    print(f"{boat.name!r} on {target.name}: {ticks * TICK_S:g} s, {loop}")
    if short:
        print("The emulator is slow, so this was the short tour; --all runs every manoeuvre.")
    if not trip.comparison:
        print("Done. The model is the reference, so nothing was compared.")
        return 0
    print(*verdict(trip.comparison, start_s, trip.failed_in, target.name), sep="\n")
    return 1 if trip.comparison.first_mismatch else 0


def _line(time_s: float, report: Report, ship: Ship | None, has_hull: bool) -> str:
    flags = report.limited, report.transit, bool(report.alarms)
    position = (ship.north_m, ship.east_m, ship.heading_deg) if ship else (0.0, 0.0, 0.0) * has_hull
    numbers = (*map(float, (*report.jets[0], *report.jets[1])), *map(int, flags), *map(float, position))
    return f"{time_s:.3f},{report.mode},{','.join(map(repr, numbers))}"
