"""The stock MicroPython image for the emulated Pico."""

import hashlib
import os
import sys
import urllib.request
from pathlib import Path

from platformdirs import user_cache_path

from jetstick.errors import TargetError

VARIABLE = "JETSTICK_RP2040_IMAGE"
NAME = "RPI_PICO-20250415-v1.25.0.uf2"
URL = f"https://micropython.org/resources/firmware/{NAME}"
SHA256 = "e0c40eacf1afc550a6add74888c48bb981b28788a6d75a62a0e2444e997b9864"
_MOST_BYTES = 8 << 20


def cached_path() -> Path:
    return user_cache_path("jetstick", appauthor=False) / NAME


def find_image(may_ask: bool = False) -> Path:
    """The image that the environment names, else the one in the user's cache. Downloads only on a yes."""
    if named := os.environ.get(VARIABLE):
        if not os.path.isfile(named):
            raise TargetError(f"{VARIABLE} is {named}, which is not a file")
        with open(named, "rb") as file:
            if file.read(4) != b"UF2\n":
                raise TargetError(f"{VARIABLE} is {named}, which is not a UF2 image")
        return Path(named)
    path = cached_path()
    if not path.exists() and may_ask and sys.stdin and sys.stdin.isatty():
        print(f"The emulator needs {URL}\nDownload it to {path.parent}? [y/N] ", end="", file=sys.stderr)
        if sys.stdin.readline().strip().lower() in ("y", "yes"):
            download(URL, path)
    if not path.exists():
        raise TargetError(
            f"the emulator has no MicroPython image. Save {URL} as {path}, set {VARIABLE} to a copy,"
            " or run this in a terminal, where it offers to download it"
        )
    return path


def download(url: str, path: Path) -> None:
    try:
        with urllib.request.urlopen(url, timeout=30) as response:
            image = response.read(_MOST_BYTES)
    except OSError as error:
        raise TargetError(f"{url}: the download failed: {error}") from None
    if hashlib.sha256(image).hexdigest() != SHA256:
        raise TargetError(f"{url}: the download is not the expected image, and was not kept")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".part")
    draft.write_bytes(image)
    draft.replace(path)
