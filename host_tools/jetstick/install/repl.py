"""Gets a board to its REPL, and works on its files there."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, NamedTuple

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from jetstick.boat.pins import CHIPS
from jetstick.build.compile import MPY_VERSION, arch_of, version_of
from jetstick.errors import JetstickError, TargetError
from jetstick.firmware import layout as fw
from jetstick.link.client import Client, NoAnswerError
from jetstick.targets.ports import READ_S, open_port

_REPL_S = 30
_DRAFT = "draft.tmp"
_PROCESSORS = {"RP2040": "pico", "ESP32": "esp32", "ESP32S3": "esp32-s3"}


class Identity(NamedTuple):
    machine: str
    version: str
    mpy: int

    @property
    def chip(self) -> str | None:
        return _PROCESSORS.get(self.machine.rpartition(" with ")[2].replace("-", ""))

    @property
    def problem(self) -> str | None:
        """Why jetstick cannot run on this board, if it cannot."""
        if not self.chip:
            return f"{self.machine} is not a Pico, an ESP32 or an ESP32-S3"
        if version_of(self.mpy) != MPY_VERSION:
            return (
                f"its MicroPython {self.version} cannot load this firmware, which needs .mpy format"
                " {}.{} (MicroPython 1.23 to 1.29); install one from micropython.org".format(*MPY_VERSION)
            )
        if arch_of(self.mpy) != CHIPS[self.chip].arch:
            return f"its MicroPython cannot run {CHIPS[self.chip].arch} code; install the stock build"
        return None


class Repl:
    """A board at its raw REPL."""

    def __init__(self, transport: Any, name: str) -> None:
        self.transport, self.name = transport, name
        transport.exec("import os, sys")
        self.identity = Identity(
            *transport.eval(
                "(os.uname().machine, os.uname().release, getattr(sys.implementation, '_mpy', 0))"
            )
        )

    def names(self, folder: str = "") -> list[str]:
        names: list[str] = self.transport.eval(f"os.listdir({folder!r})")
        return names

    def free_bytes(self) -> int:
        return int(self.transport.eval("os.statvfs('')[0] * os.statvfs('')[3]"))

    def read(self, path: str) -> bytes | None:
        try:
            return bytes(self.transport.fs_readfile(path, chunk_size=1024))
        except FileNotFoundError:
            return None

    def holds(self, path: str, content: bytes) -> bool:
        """Has the board read the file back, and compares its SHA-256."""
        try:
            return bool(self.transport.fs_hashfile(path, "sha256") == hashlib.sha256(content).digest())
        except FileNotFoundError:
            return False

    def write(self, path: str, content: bytes) -> None:
        """The file takes its name only once it is whole and has been read back."""
        self.transport.fs_writefile(_DRAFT, content, chunk_size=2048)
        if not self.holds(_DRAFT, content):
            raise JetstickError(f"{self.name}: {path} read back wrong; the board's flash may be worn out")
        self.rename(_DRAFT, path)

    def rename(self, old: str, new: str) -> None:
        self.transport.exec(f"os.rename({old!r}, {new!r})")

    def remove(self, path: str) -> None:
        self.transport.fs_rmfile(path)

    def make_folder(self, path: str) -> None:
        self.transport.fs_mkdir(path)


@contextmanager
def open_repl(name: str, stop_jetstick: bool = True) -> Iterator[Repl]:
    """Stops jetstick, unless it is engaged, and reboots the board afterwards.

    One connection serves throughout, since opening or closing the port resets an ESP32.
    """
    try:
        transport = SerialTransport(name)
    except (TransportError, ValueError):
        open_port(name).close()  # to name the cause
        raise TargetError(f"{name}: the port could not be opened") from None
    try:
        # A board that was still starting at the first try is running jetstick by the second.
        if not any(_reach_repl(transport, name, stop_jetstick) for _ in range(1 + stop_jetstick)):
            raise TargetError(
                f"{name}: neither jetstick nor MicroPython's REPL answers. Install MicroPython from"
                " micropython.org, or fit the recovery jumper and power the board up again."
                " An ESP32-S3 is also silent while it is engaged"
            )
        try:
            yield Repl(transport, name)
        finally:
            with suppress(TransportError, OSError):
                if stop_jetstick:
                    transport.exec_raw_no_follow("import machine, time; time.sleep_ms(20); machine.reset()")
                else:
                    transport.exit_raw_repl()
    except (TransportError, OSError) as error:
        raise JetstickError(f"{name}: the board failed or was unplugged: {error}") from None
    finally:
        with suppress(OSError):
            transport.close()


def _reach_repl(transport: Any, name: str, stop_jetstick: bool) -> bool:
    if stop_jetstick:
        transport.serial.timeout = READ_S
        client = Client(transport.serial, name)
        with suppress(NoAnswerError):  # then it should be at the REPL already
            client.request(fw.HELLO, tries=3)
            client.maintain()
    transport.serial.timeout = _REPL_S
    try:
        with redirect_stdout(io.StringIO()):  # mpremote prints what it received
            transport.enter_raw_repl(soft_reset=stop_jetstick)
    except TransportError:
        return False
    return True
