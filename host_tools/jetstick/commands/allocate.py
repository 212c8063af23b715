"""jetstick allocate: a CSV file of demanded forces in, a CSV file of jet commands out."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from jetstick.boat.load import load_boat
from jetstick.commands.options import add_boat, add_target
from jetstick.files.demands import read_demands
from jetstick.progress import progress
from jetstick.signals import JET_COLUMNS
from jetstick.targets.open import open_target

_BATCH = 256
_DEMAND_BYTES = 24  # three doubles


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_boat(parser)
    parser.add_argument("demands", metavar="DEMANDS.csv", type=Path, help="columns surge_n, sway_n, yaw_nm")
    add_target(parser)


def run(args: argparse.Namespace) -> int:
    boat = load_boat(args.boat)
    with tempfile.TemporaryFile() as checked:  # so that a bad last line does not follow a page of answers
        count = sum(
            checked.write(chunk.astype(float).tobytes()) // _DEMAND_BYTES
            for chunk in read_demands(args.demands)
        )
        checked.seek(0)
        with open_target(args.on) as target, progress(count, "demand", delay_s=2) as bar:
            target.start(boat)
            print("surge_n,sway_n,yaw_nm", *JET_COLUMNS, "share,limited", sep=",")
            batch = _BATCH * (64 if args.on == "model" else 1)
            while data := checked.read(_DEMAND_BYTES * batch):
                demands = np.frombuffer(data).reshape(-1, 3)
                port, stbd, share, limited = target.allocate(demands)
                rows = zip(np.column_stack([demands, *port, *stbd, share]).tolist(), limited, strict=True)
                sys.stdout.writelines(f"{','.join(map(repr, row))},{int(cut)}\n" for row, cut in rows)
                bar.update(len(demands))
    return 0
