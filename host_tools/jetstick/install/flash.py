"""Installs the firmware and a boat's settings, so that a power cut at any step leaves nothing mixed to run.

While any code is being replaced there is no main.py, so the board would start at its REPL and send no
pulses. Every file is written under another name and then renamed, which littlefs does in one step.
Files that are already right are left alone, so saving new settings rewrites only those.
"""

import time
from collections.abc import Callable
from itertools import count
from typing import Protocol

from jetstick.boat.boat import Boat
from jetstick.boat.pins import CHIPS, recovery_pin
from jetstick.build.compile import Firmware
from jetstick.build.image import board_files, crc_of, read_note, with_calibration
from jetstick.errors import InputError, JetstickError, TargetError
from jetstick.firmware import PACKAGE
from jetstick.firmware import layout as fw
from jetstick.install.repl import open_repl
from jetstick.link.client import Client, Hello, Status
from jetstick.targets.ports import open_port

_BLOCK_BYTES = 4096
_REBOOT_S = 60

Say = Callable[[str], object]


class Files(Protocol):
    """A board's filesystem."""

    def names(self, folder: str = "") -> list[str]: ...
    def free_bytes(self) -> int: ...
    def read(self, path: str) -> bytes | None: ...
    def holds(self, path: str, content: bytes) -> bool: ...
    def write(self, path: str, content: bytes) -> None: ...
    def rename(self, old: str, new: str) -> None: ...
    def remove(self, path: str) -> None: ...
    def make_folder(self, path: str) -> None: ...


def flash(boat: Boat, port: str, say: Say = print, firmware: Firmware | None = None) -> Status:
    """Installs, reboots, and returns the state of what is then running. Refuses while it is engaged."""
    firmware = firmware or Firmware()
    with open_repl(port) as repl:
        identity = repl.identity
        if identity.problem or not identity.chip:
            raise TargetError(f"{port}: {identity.problem}")
        chip = identity.chip
        say(f"Found {CHIPS[chip].title} with MicroPython {identity.version} on {port}")
        if boat.board.kind not in (None, chip):
            raise InputError(f"board.kind is {boat.board.kind}, and the board on {port} is {chip}")
        settings = install(repl, boat, chip, firmware, say)
    say("Rebooting")
    hello, status = _reconnect(port, chip)
    if (hello.build, hello.settings_crc, hello.settings_valid) != (firmware.build, crc_of(settings), True):
        raise JetstickError(f"{port}: the board is not running what was just installed; flash it again")
    return status


def install(board: Files, boat: Boat, chip: str, firmware: Firmware, say: Say) -> bytes:
    """Brings the board's files up to date. Returns the settings file."""
    note = read_note(board.read(fw.SETTINGS_FILE) or b"") or read_note(board.read(fw.SPARE_FILE) or b"")
    calibrated = with_calibration(boat, note)
    if calibrated != boat:
        say("Keeping the board's stick calibration")
    files = board_files(calibrated, chip, firmware)
    names = board.names()
    present = [f"{PACKAGE}/{name}" for name in board.names(PACKAGE)] if PACKAGE in names else []
    stale = [path for path in present if path not in files]  # a .py file would hide its .mpy
    changed = {path: content for path, content in files.items() if not board.holds(path, content)}

    new_blocks = [
        len(content) // _BLOCK_BYTES + 1 for path, content in changed.items() if path not in names + present
    ]
    if changed and board.free_bytes() < (sum(new_blocks) + 4) * _BLOCK_BYTES:
        raise JetstickError(
            "the board's filesystem is too full; delete some files with mpremote. Nothing was changed"
        )

    if "main.py" in names and (stale or set(changed) - {fw.SETTINGS_FILE, fw.SPARE_FILE}):
        _take_main_away(board, names, say)
        changed["main.py"] = files["main.py"]
    if PACKAGE not in names:
        board.make_folder(PACKAGE)
    for path in stale:
        board.remove(path)
    for number, (path, content) in enumerate(changed.items(), 1):
        say(f"Copying and reading back {number}/{len(changed)}: {path}")
        board.write(path, content)
    return files[fw.SETTINGS_FILE]


def _take_main_away(board: Files, names: list[str], say: Say) -> None:
    if PACKAGE.encode() in (board.read("main.py") or b""):
        board.remove("main.py")
        return
    choices = (f"main.old{number or ''}.py" for number in count())
    kept = next(name for name in choices if name not in names)
    board.rename("main.py", kept)
    say(f"The board's own main.py is kept as {kept}")


def _reconnect(name: str, chip: str) -> tuple[Hello, Status]:
    deadline = time.monotonic() + _REBOOT_S
    while time.monotonic() < deadline:
        time.sleep(1)  # USB goes away and comes back
        try:
            with open_port(name) as port:
                client = Client(port, name)
                return client.hello(tries=8), client.status()
        except TargetError:
            continue
    raise JetstickError(
        f"{name}: the files are installed, but jetstick did not start. If the recovery jumper on GPIO"
        f" {recovery_pin(chip)} is fitted, remove it and power up again; then run `jetstick doctor`"
    )
