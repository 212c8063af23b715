"""Gets a log's bytes from a board of any build, or from a file."""

from pathlib import Path

from jetstick.blackbox.decode import MOST_BYTES, sealed
from jetstick.errors import InputError, JetstickError
from jetstick.firmware import layout as fw
from jetstick.link.client import Client

NOW = "now"
CHOICES = (NOW, *(str(number) for number in range(1, fw.LOG_FILES + 1)))
_MOST_READS = 5


def from_file(path: Path) -> bytes:
    with open(path, "rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise InputError(f"{path}: not a jetstick black box: it is larger than any can be")
    return data


def from_board(client: Client, which: str | None) -> tuple[bytes, str]:
    """The log with its checksum, and its name. By default the latest saved one, or else the one in RAM."""
    if which != NOW:
        number = int(which or 1)
        data = client.read(fw.READ_LOG + number - 1)
        if data is not None:
            return data, f"saved log {number} on {client.name}"
        if which:
            raise InputError(f"{client.name}: it has no saved log {which}; --which now reads the one in RAM")
    return sealed(_steady_ring(client)), f"the log in RAM on {client.name}"


def _steady_ring(client: Client) -> bytes:
    """The ring comes in pieces and has no checksum, so it is believed only when two reads agree."""
    earlier = None
    for _ in range(_MOST_READS):
        ring = client.read(fw.READ_BOX)
        if ring and ring == earlier:
            return ring
        earlier = ring
    raise JetstickError(f"{client.name}: the log keeps changing; leave the buttons alone, and try again")
