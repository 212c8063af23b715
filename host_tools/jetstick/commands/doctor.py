"""jetstick doctor: names what is wrong with an installation, and what to do about it."""

import argparse
import textwrap
from itertools import chain

from jetstick.boat.load import load_boat
from jetstick.commands.options import add_board
from jetstick.commission.diagnose import on_the_board, on_this_computer
from jetstick.commission.findings import PROBLEM
from jetstick.commission.words import printable

_INDENT = " " * 9


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "boat", metavar="BOAT", nargs="?", help="a boat file to compare with the board's settings"
    )
    add_board(parser)


def run(args: argparse.Namespace) -> int:
    boat = None if args.boat is None else load_boat(args.boat)
    problems = 0
    for level, text, remedy in chain(on_the_board(args.on, boat), on_this_computer()):
        problems += level == PROBLEM
        first, *rest = text.split("\n")
        _show(first, f"{level:<{len(_INDENT)}}")
        for line in rest + [remedy] * bool(remedy):
            _show(line, _INDENT)
    print(f"\n{problems or 'No'} problem{'s' * (problems != 1)} found.")
    return 1 if problems else 0


def _show(text: str, label: str) -> None:
    lines = textwrap.wrap(printable(text), 79 - len(_INDENT), break_long_words=False, break_on_hyphens=False)
    print(label + f"\n{_INDENT}".join(lines), flush=True)
