"""Builds the firmware's files with the pinned mpy-cross."""

import subprocess
import tempfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from jetstick.build.bundle import bundled
from jetstick.build.cache import cached
from jetstick.build.expand import expand
from jetstick.errors import InputError, JetstickError
from jetstick.firmware import PACKAGE, SOURCE, read_layout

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
BENCHMARK_MODULES = ("bench/benchmark", "bench/baseline")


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
        paths = sorted((self.folder / PACKAGE).rglob("*.py"))
        if not (self.folder / PACKAGE / "layout").is_dir():
            raise InputError(f"{self.folder}: no firmware source here; it should hold main.py and {PACKAGE}/")
        return {
            path.relative_to(self.folder / PACKAGE).with_suffix("").as_posix(): path.read_text(
                encoding="utf-8"
            )
            for path in paths
        }

    @cached_property
    def build(self) -> int:
        """A checksum of the source. Settings carry it, and run with no other build."""
        return zlib.crc32("".join(self.sources.values()).encode()) >> 2

    def expanded(self, arch: str | None) -> dict[str, str]:
        """{module: source}, as the build rewrites it."""
        return _expanded(self, self.build, arch)

    def files(self, arch: str | None, on_desktop: bool, benchmark: bool = False) -> dict[str, bytes]:
        """{path: content} for a target. With no `arch`, everything is bytecode."""
        left_out = {*(() if on_desktop else ["boards/desktop"]), *(() if benchmark else BENCHMARK_MODULES)}
        modules = _modules(self, self.build, arch)
        main = (self.folder / "main.py").read_text(encoding="utf-8").encode()
        return {f"{PACKAGE}/{name}.mpy": modules[name] for name in modules if name not in left_out} | {
            "main.py": main
        }


def _kept(firmware: Firmware, job: str, build: Callable[[], dict[str, str]]) -> dict[str, str]:
    """An edited copy is seldom built twice."""
    return cached(firmware.sources, job, build) if firmware.folder == SOURCE else build()


@lru_cache(maxsize=8)
def _expanded(firmware: Firmware, build: int, arch: str | None) -> dict[str, str]:
    def afresh() -> dict[str, str]:
        return expand(firmware.sources, vars(read_layout(firmware.folder)) | {"BUILD": build}, arch)

    try:
        return afresh() if arch else _kept(firmware, "source", afresh)
    except SyntaxError as error:
        raise InputError(f"{firmware.folder}: {error.filename}, line {error.lineno}: {error.msg}") from None


@lru_cache(maxsize=8)
def _modules(firmware: Firmware, build: int, arch: str | None) -> dict[str, bytes]:
    def afresh() -> dict[str, str]:
        sources = bundled(firmware.expanded(arch))
        return {name: compiled(name, text, arch).hex() for name, text in sources.items()}

    return {name: bytes.fromhex(code) for name, code in _kept(firmware, f"{arch}", afresh).items()}


@lru_cache(maxsize=256)
def compiled(name: str, source: str, arch: str | None) -> bytes:
    import mpy_cross

    mpy_cross.fix_perms()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{Path(name).name}.py")
        path.write_text(source, encoding="utf-8")
        # Line numbers would be those of the expanded source, and cost RAM.
        options = ["-X", "no-source-lines", "-s", path.stem, *([f"-march={arch}"] if arch else [])]
        result = subprocess.run([mpy_cross.mpy_cross, *options, str(path)], capture_output=True, text=True)
        if result.returncode:
            raise JetstickError(f"mpy-cross could not build {name}.py: {result.stderr.strip()}")
        return path.with_suffix(".mpy").read_bytes()
