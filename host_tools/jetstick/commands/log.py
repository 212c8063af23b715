"""jetstick log: reads the black box, and explains and plots it."""

import argparse
import sys
from pathlib import Path

from jetstick.blackbox.decode import decode
from jetstick.blackbox.explain import clock, introduction, story
from jetstick.blackbox.fetch import CHOICES, from_board, from_file
from jetstick.blackbox.table import write_csv
from jetstick.commands.options import add_board
from jetstick.errors import InputError
from jetstick.files.save import PICTURE_SUFFIXES, check_new, output_file
from jetstick.targets.open import any_build
from jetstick.terminal import printable, wrap


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, nargs="?", help="a log that --save wrote")
    add_board(parser)
    parser.add_argument(
        "--which",
        type=str.lower,
        choices=CHOICES,
        help="the log in RAM, or a saved one; 1 is the latest (default: 1, or now if none is saved)",
    )
    parser.add_argument("--save", metavar="FILE", type=Path, help="keep the log in a new file")
    parser.add_argument("--csv", metavar="FILE", type=Path, help="write its samples and events as CSV")
    parser.add_argument("--plot", metavar="FILE.png", type=Path, help="draw it, as PNG, SVG or PDF")


def run(args: argparse.Namespace) -> int:
    _check(args)
    if args.file:
        data, source = from_file(args.file), printable(str(args.file))
    else:
        with any_build(args.on) as client:
            client.hello()
            data, source = from_board(client, args.which)
    if args.save:  # before decoding, so that even a damaged log can be kept
        with output_file(args.save) as file:
            file.buffer.write(data)
        print(f"Saved {args.save}", file=sys.stderr)
    log = decode(data, source)
    logs = [path for path in (args.file, args.save) if path]
    if args.csv:
        with output_file(args.csv, logs) as file:
            write_csv(log, file)
    if args.plot:
        from jetstick.blackbox.plot import plot  # matplotlib takes a second to import

        with output_file(args.plot, logs) as file:
            plot(log, f"Black box: {source}").savefig(file.buffer, format=args.plot.suffix[1:].lower())
    print(f"Black box: {source}\n{wrap(introduction(log))}\n")
    for time_s, sentence in story(log):
        print(wrap(sentence, f"{clock(time_s)}  "))
    return 0


def _check(args: argparse.Namespace) -> None:
    if args.file and (args.on or args.which):
        raise InputError(f"{args.file}: give a file, or --on and --which for a board, but not both")
    if args.plot and args.plot.suffix.lower() not in PICTURE_SUFFIXES:
        raise InputError(f"{args.plot}: --plot needs a name that ends in {', '.join(PICTURE_SUFFIXES)}")
    outputs = [path.resolve() for path in (args.save, args.csv, args.plot) if path]
    if len(set(outputs)) < len(outputs):
        raise InputError("--save, --csv and --plot each need a file of their own")
    if args.save:
        check_new(args.save)
