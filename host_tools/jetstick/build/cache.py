"""Keeps built firmware in the user's cache, since a build takes seconds. Any trouble means a new one."""

import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_MOST_KEPT = 16


def cached(sources: Mapping[str, str], job: str, build: Callable[[], dict[str, str]]) -> dict[str, str]:
    """What `build` gives, for this job on these sources. A kept copy is used only if its checksum holds."""
    folder, name = user_cache_path("jetstick", appauthor=False) / "builds", _fingerprint(sources, job)
    with contextlib.suppress(OSError):
        checksum, _, text = (folder / name).read_bytes().partition(b"\n")
        if checksum == _checksum(name, text):
            return dict(json.loads(text))
    result = build()
    text = json.dumps(result).encode()
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{name}.{os.getpid()}"
        draft.write_bytes(_checksum(name, text) + b"\n" + text)
        draft.replace(folder / name)
        for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-_MOST_KEPT]:
            old.unlink()
    return result


def _checksum(name: str, text: bytes) -> bytes:
    return hashlib.sha256(name.encode() + text).hexdigest().encode()


def _fingerprint(sources: Mapping[str, str], job: str) -> str:
    """Of all that a build depends on."""
    tools = [path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))]
    everything = repr((sources, job, tools, version("mpy-cross"), sys.version))
    return hashlib.sha256(everything.encode()).hexdigest()[:32]
