"""Runs the firmware's benchmark on a target."""

import dataclasses
import itertools
import json
import random
import subprocess
from collections.abc import Callable
from typing import Any

from jetstick.bench.transmitter import Transmitter
from jetstick.boat.boat import Boat
from jetstick.boat.pins import CHIPS, UNUSED, uart_number
from jetstick.build.compile import BENCHMARK_MODULES, Firmware
from jetstick.build.footprint import footprint
from jetstick.build.image import board_files, pack_words
from jetstick.build.settings import settings_words
from jetstick.errors import InputError, JetstickError, TargetError
from jetstick.firmware import PACKAGE
from jetstick.firmware import layout as fw
from jetstick.install.repl import open_repl
from jetstick.jets.allocation import full_scale
from jetstick.model.nmea import sentence
from jetstick.model.orders import order
from jetstick.model.stick import deflection_for
from jetstick.signals import CENTRED, Axes, Switches
from jetstick.targets import desktop
from jetstick.targets.emulator import emulated_pico, fit_converter, showing_progress
from jetstick.targets.open import open_client

_FASTEST_BAUD = 115200
_SCRIPT = """
import gc
gc.threshold(30_000)
from jetfw import app
running = app.App(app.Board())
running.board.stop_watchdog()
gc.collect()
ram_bytes = gc.mem_alloc()
from jetfw.bench import benchmark
gc.threshold(-1)
benchmark.main(running, ram_bytes, {repeats}, {batch}, {floods})
"""


def commands(boat: Boat) -> list[Axes]:
    """Corners and edges; light loads; and many round the wedge, where the search is longest."""
    rng, scale = random.Random(0), full_scale(boat)
    wedge = boat.jets.arm_m * scale.sway_n / scale.yaw_nm
    cases: list[Axes] = list(itertools.product((-1, 0, 0.02, 1), (0.02, 0.5, 1), (-1, -0.5, 0, 1)))
    for _ in range(50):
        surge, sway, yaw = (rng.uniform(-1, 1) for _ in range(3))
        cases += [(surge, sway, yaw), (surge / 10, sway / 10, yaw / 10)]
    for _ in range(250):
        sway = rng.uniform(0.3, 1)
        cases.append((rng.uniform(-1, 1) ** 3, sway, max(-wedge * sway * rng.uniform(0, 1.1), -1)))
    return cases


def floods(boat: Boat) -> list[tuple[Callable[[], bytes], ...]]:
    """The costliest traffic for each UART: valid messages end to end, false starts, and noise."""
    rng = random.Random(0)
    command = order(boat.computer, (0.5, -0.5, 0.5), 0)
    frame = Transmitter(boat.remote).frame(CENTRED, Switches(), frozenset()) if boat.remote else b""
    radio = (lambda: frame, lambda: frame[:3], lambda: frame[:1], lambda: rng.randbytes(16))
    lines = [
        (lambda: command, lambda: sentence("VWVHW,,,,,,,0")),
        (lambda: b"\xfd\x28\x00\x00\x00\x45\x00\x00", lambda: sentence("GPRMC,,A,,,,,0." + "0" * 95)),
        (lambda: b"\xfe\x0b\x45\x00", lambda: sentence("VDVBW,0,,A")),
        (lambda: rng.randbytes(16), lambda: rng.randbytes(16)),
    ]
    fixes = (lambda: command, lambda: sentence("GPRMC,,A,4807,N,01131,E,.1,9"), radio[0])
    return [*((*pair, third) for pair, third in zip(lines, radio, strict=True)), *[fixes] * bool(boat.hold)]


def measure(boat: Boat, target: str) -> dict[str, Any]:
    firmware = Firmware()
    settings, counts = settings_words(boat), []
    for command in commands(boat):
        by_input = sorted(zip(boat.axes, command, strict=True), key=lambda pair: pair[0].input)
        counts += [axis.counts(deflection_for(boat.stick, value)) for axis, value in by_input]
    data = pack_words(settings + counts)

    if target == "cpython":
        raise InputError("--on cpython: its timings would say nothing of MicroPython; use another target")
    if target == "micropython":
        output = _on_desktop(boat, firmware, data, _SCRIPT.format(repeats=9, batch=50, floods=0))
    elif target == "rp2040":
        output = _on_emulator(
            boat, firmware, data, _SCRIPT.format(repeats=1, batch=1, floods=len(floods(boat)))
        )
    else:
        output = _on_board(target, firmware, data, _SCRIPT.format(repeats=3, batch=1, floods=0))
    try:
        result: dict[str, Any] = json.loads(output[output.index("{") : output.rindex("}") + 1])
    except ValueError:
        raise JetstickError(f"{target}: the benchmark failed:\n{output}") from None
    if target == "rp2040":
        result |= _esp32_figures(boat, firmware, result["ram_bytes"])
    return dict(sorted(result.items()))


def _esp32_figures(boat: Boat, firmware: Firmware, pico_ram_bytes: int) -> dict[str, int]:
    """An ESP32 keeps machine code outside its Python heap. Its other data are as the Pico's."""
    pico, esp32 = (footprint(boat, chip, firmware) for chip in ("pico", "esp32"))
    data_bytes = pico_ram_bytes - pico.machine_code_bytes - pico.other_code_bytes - pico.black_box_bytes
    return {
        "xtensa_code_bytes": esp32.machine_code_bytes,
        "esp32_heap_estimate_bytes": data_bytes + esp32.other_code_bytes + esp32.black_box_bytes,
    }


def _on_desktop(boat: Boat, firmware: Firmware, data: bytes, script: str) -> str:
    with desktop.installed(boat, firmware, benchmark=True) as folder:
        (folder / fw.BENCHMARK_FILE).write_bytes(data)
        done = subprocess.run(
            [*desktop.interpreter(), "-c", script], cwd=folder, capture_output=True, text=True, input=""
        )
    return done.stdout + done.stderr


def _benchmark_files(firmware: Firmware, chip: str, data: bytes) -> dict[str, bytes]:
    files = firmware.files(CHIPS[chip].arch, on_desktop=False, benchmark=True)
    paths = [f"{PACKAGE}/{name}.mpy" for name in BENCHMARK_MODULES]
    return {path: files[path] for path in paths} | {fw.BENCHMARK_FILE: data}


def _on_emulator(boat: Boat, firmware: Firmware, data: bytes, script: str) -> str:
    boat = dataclasses.replace(
        boat,
        computer=dataclasses.replace(boat.computer, baud=_FASTEST_BAUD),
        speed=dataclasses.replace(boat.speed, baud=_FASTEST_BAUD),
    )
    files = board_files(boat, "pico", firmware) | _benchmark_files(firmware, "pico", data)
    pico = emulated_pico(files | {"main.py": script.encode()}, may_ask=True)
    if boat.has_converter:
        fit_converter(pico, boat)
    pins, waiting, output, started = boat.pin_map("pico"), floods(boat), b"", 0
    with showing_progress(pico):
        while b">>>" not in output and pico.seconds < 20:
            output += pico.usb.read(4096)
            if output.count(b"flood") > started:
                for link, flood in zip(("computer", "nmea", "remote"), waiting[started], strict=True):
                    if (number := uart_number("pico", link, pins)) != UNUSED:
                        pico.uarts[number].flood = flood
                        pico.uarts[number].send(b"")
                started += 1
    return output.decode(errors="replace")


def _on_board(port: str, firmware: Firmware, data: bytes, script: str) -> str:
    with open_client(port) as client:  # which checks that the board runs this build
        hello = client.hello()
    if not hello.settings_valid:
        raise TargetError(f"{port}: the board has no valid settings; run `jetstick flash`")
    files = _benchmark_files(firmware, hello.chip, data)
    with open_repl(port) as repl:
        for path, content in files.items():
            repl.write(path, content)
        repl.transport.enter_raw_repl()  # its soft reset frees the RAM that the copying used
        output, errors = repl.transport.exec_raw(script, timeout=120)
        for path in files:
            repl.remove(path)
    return bytes(output + errors).decode(errors="replace")
