"""A link to a board that may run another build of jetstick, or none."""

from collections.abc import Iterator
from contextlib import contextmanager

from jetstick.boat.boat import Boat
from jetstick.link.client import Client
from jetstick.targets.open import SIMULATED, open_client
from jetstick.targets.ports import find_board, open_port


@contextmanager
def any_build(name: str | None, boat: Boat | None = None) -> Iterator[Client]:
    """Unlike `open_client`, this has sent a board nothing yet."""
    if name in SIMULATED:
        with open_client(name, boat) as client:
            yield client
    else:
        name = name or find_board()
        with open_port(name) as port:
            yield Client(port, name)
