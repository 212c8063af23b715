"""jetstick card: the page to print and fix at the helm."""

import argparse
from pathlib import Path

from jetstick.boat.load import find_boat, load_boat
from jetstick.commands.options import add_boat, add_wide_angle
from jetstick.files.save import output_file
from jetstick.reports.card import card_html


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_boat(parser)
    parser.add_argument(
        "--out", type=Path, metavar="CARD.html", help="default: NAME-card.html, for NAME.toml"
    )
    add_wide_angle(parser)


def run(args: argparse.Namespace) -> int:
    source = find_boat(args.boat)
    html = card_html(load_boat(source), args.wide_angle_deg)
    out = args.out or Path(f"{source.stem}-card.html")
    with output_file(out, [source]) as file:
        file.write(html)
    print(out)
    return 0
