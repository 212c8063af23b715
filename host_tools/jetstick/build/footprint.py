"""What a boat's firmware takes of a chip's memory, worked out from the files that it would load."""

import io
from types import SimpleNamespace
from typing import NamedTuple

from jetstick.boat.boat import Boat
from jetstick.boat.pins import CHIPS
from jetstick.build.compile import Firmware
from jetstick.build.image import settings_file
from jetstick.build.importer import Importer
from jetstick.build.mpy import read_mpy
from jetstick.firmware import PACKAGE

_MACHINES = {"pico": ("rp2", "RP2040"), "esp32": ("esp32", "ESP32"), "esp32-s3": ("esp32", "ESP32S3")}


class Footprint(NamedTuple):
    modules: tuple[str, ...]
    machine_code_bytes: int
    other_code_bytes: int  # bytecode, names and constants
    black_box_bytes: int


class _Anything(int):
    """Stands for `machine`, and for whatever that returns."""

    def __call__(self, *_: object, **__: object) -> "_Anything":
        return self

    __getattr__ = __getitem__ = __call__


def footprint(boat: Boat, chip: str, firmware: Firmware) -> Footprint:
    """It starts the firmware in CPython, to see what that imports."""
    arch, (platform, name), anything = CHIPS[chip].arch, _MACHINES[chip], _Anything()
    settings = settings_file(boat, chip, firmware)
    stand_ins = dict.fromkeys(("machine", "select", "time", "gc"), anything) | {
        "sys": SimpleNamespace(platform=platform, stdin=anything, stdout=anything),
        "os": SimpleNamespace(
            uname=lambda: SimpleNamespace(machine=f"A board with {name}"), stat=lambda _: [len(settings)] * 7
        ),
        "boards/esp32_restart": anything,
    }
    importer = Importer(firmware.expanded(None), stand_ins, open=lambda *_: io.BytesIO(settings))
    app = importer.load("app").App(importer.load("boards").Board())
    assert app.pins, "the firmware refused its settings, and so loaded too little"
    box = app.controller.box
    files = firmware.files(arch, on_desktop=False)
    modules = tuple(name for name in importer.loaded if name in firmware.expanded(None))
    modules += ("boards/esp32_restart",) * (platform == "esp32")
    loaded = [files[path] for name in modules if (path := f"{PACKAGE}/{name}.mpy") in files]
    machine_code = sum(len(code) for mpy in loaded for code in read_mpy(mpy).machine_code)
    return Footprint(modules, machine_code, sum(map(len, loaded)) - machine_code, 2 * len(box))
