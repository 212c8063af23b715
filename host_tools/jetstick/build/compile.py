"""Builds the firmware's files with the pinned mpy-cross."""

import subprocess
import tempfile
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from jetstick.build.expand import expand
from jetstick.errors import InputError, JetstickError
from jetstick.firmware import PACKAGE, SOURCE, layout

MPY_VERSION = (6, 3)
# The architectures, in the order of their numbers in sys.implementation._mpy.
_ARCHES = (
    None,
    "x86",
    "x64",
    "armv6",
    "armv6m",
    "armv7m",
    "armv7em",
    "armv7emsp",
    "armv7emdp",
    "xtensa",
    "xtensawin",
)
BENCHMARK_MODULES = ("benchmark", "baseline")


def arch_of(mpy: int) -> str | None:
    """The native architecture that a value of sys.implementation._mpy names."""
    number = (mpy >> 10) & 15
    return _ARCHES[number] if number < len(_ARCHES) else None


def version_of(mpy: int) -> tuple[int, int]:
    return mpy & 255, (mpy >> 8) & 3


@dataclass(frozen=True)
class Firmware:
    """The firmware's source in one folder."""

    folder: Path = SOURCE

    @cached_property
    def sources(self) -> dict[str, str]:
        paths = sorted((self.folder / PACKAGE).glob("*.py"))
        if not paths:
            raise InputError(f"{self.folder}: no firmware source here; it should hold main.py and {PACKAGE}/")
        return {path.stem: path.read_text(encoding="utf-8") for path in paths}

    @cached_property
    def build(self) -> int:
        """A checksum of the source. Settings carry it, and run with no other build."""
        return zlib.crc32("".join(self.sources.values()).encode()) >> 2

    def expanded(self, arch: str | None) -> dict[str, str]:
        return expand(self.sources, vars(layout) | {"BUILD": self.build}, arch)

    def files(self, arch: str | None, on_desktop: bool, benchmark: bool = False) -> dict[str, bytes]:
        """{path: content} for a target. With no `arch`, everything is bytecode."""
        left_out = {"board" if on_desktop else "desktop", *(() if benchmark else BENCHMARK_MODULES)}
        modules = {name: code for name, code in _compiled(self, arch).items() if name not in left_out}
        main = (self.folder / "main.py").read_text(encoding="utf-8").encode()
        return {f"{PACKAGE}/{name}.mpy": code for name, code in modules.items()} | {"main.py": main}


@cache
def _compiled(firmware: Firmware, arch: str | None) -> dict[str, bytes]:
    import mpy_cross

    mpy_cross.fix_perms()
    compiled = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, source in firmware.expanded(arch).items():
            path = Path(folder, f"{name}.py")
            path.write_text(source, encoding="utf-8")
            # Line numbers would be those of the expanded source, and cost RAM.
            options = ["-X", "no-source-lines", "-s", path.name, *([f"-march={arch}"] if arch else [])]
            command = [mpy_cross.mpy_cross, *options, str(path)]
            result = subprocess.run(command, capture_output=True, text=True)
            if result.returncode:
                raise JetstickError(f"mpy-cross could not build {name}.py: {result.stderr.strip()}")
            compiled[name] = path.with_suffix(".mpy").read_bytes()
    return compiled
