"""Progress, on standard error."""

import sys
from typing import NoReturn

from tqdm import tqdm


def progress(total: int, unit: str, delay_s: float = 0) -> "tqdm[NoReturn]":
    """A bar that is redrawn often in a terminal, and seldom in a log."""
    interval_s = 0.1 if sys.stderr.isatty() else 10
    return tqdm(
        total=total, unit=unit, delay=delay_s, mininterval=interval_s, maxinterval=interval_s, miniters=1
    )
