"""An emulated Pico on a test bench. This module imports without the rp2040 extra, to explain its absence."""

import select
import socket
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from jetstick.boat.boat import Boat
from jetstick.boat.pins import STICK
from jetstick.boat.stick import ADC_TOP
from jetstick.build.compile import Firmware
from jetstick.build.image import board_files
from jetstick.errors import TargetError
from jetstick.signals import CENTRED, Axes

if TYPE_CHECKING:
    from jetstick.targets.pico import EmulatedPico

EMULATOR_REPLY_S = 30.0


def emulated_pico(files: Mapping[str, bytes], may_ask: bool = False) -> "EmulatedPico":
    """A Pico with these files on it, powered and enumerated."""
    try:
        from jetstick.targets.pico import EmulatedPico
    except ImportError as error:
        raise TargetError(
            f"rp2040: the emulator is not installed ({error.name} is missing);"
            ' install jetstick with its extra, as in: pip install ".[rp2040]"'
        ) from None
    pico = EmulatedPico(files, may_ask)
    pico.usb.connect()
    return pico


def flashed_pico(boat: Boat, firmware: Firmware, may_ask: bool = False) -> "EmulatedPico":
    """A Pico with the files that `flash` installs, its stick centred and its kill cord in place."""
    pico = emulated_pico(board_files(boat, "pico", firmware), may_ask)
    pico.ground(boat.board.pin_map("pico")["kill"])
    hold_stick(pico, boat, CENTRED)
    return pico


def hold_stick(pico: "EmulatedPico", boat: Boat, stick: Axes) -> None:
    pins = boat.board.pin_map("pico")
    for axis, deflection in zip(boat.stick.axes, stick, strict=True):
        pico.set_volts(pins[STICK[axis.input - 1]], 3.3 * axis.counts(deflection) / ADC_TOP)


@contextmanager
def served(pico: "EmulatedPico") -> Iterator[str]:
    """Runs the Pico in a thread, with its console at the pyserial URL given, for tools such as mpremote."""
    stop = threading.Event()

    def serve(listener: socket.socket) -> None:
        peers = [listener]
        while not stop.is_set():
            output = pico.usb.read(4096)
            try:
                if output and peers[1:]:
                    peers[1].sendall(output)
                for ready in select.select(peers, [], [], 0 if output else 0.001)[0]:
                    if ready is listener:
                        peers.append(listener.accept()[0])
                        peers[-1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    elif not pico.usb.write(ready.recv(4096)):
                        peers.remove(ready)
                        ready.close()
            except ConnectionError:
                peers.pop(1).close()
        for peer in peers[1:]:
            peer.close()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=serve, args=(listener,), daemon=True)
        thread.start()
        try:
            yield f"socket://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()
