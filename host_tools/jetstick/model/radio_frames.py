"""CRSF and SBUS, as the controller must read them and as the bench sends them."""

from collections.abc import Iterator, Sequence

from jetstick.signals import unpack_channels

_CRSF, _SBUS = b"\xc8\x18\x16", b"\x0f"
_SBUS_ENDS = (0x00, 0x04, 0x14, 0x24, 0x34)
LOST, FAILSAFE = 0x04, 0x08  # SBUS flags
_MOST_FRAMES = 2


def _crc_8(data: bytes) -> int:
    """The remainder of a long division by x⁸ + x⁷ + x⁶ + x⁴ + x² + 1."""
    rest = int.from_bytes(data, "big") << 8
    while rest > 255:
        rest ^= 0x1D5 << (rest.bit_length() - 9)
    return rest


def radio_frame(protocol: str, channels: Sequence[int], flags: int = 0) -> bytes:
    packed = sum(value << 11 * number for number, value in enumerate(channels)).to_bytes(22, "little")
    if protocol == "sbus":
        return _SBUS + packed + bytes([flags, 0])
    return _CRSF + packed + bytes([_crc_8(_CRSF[2:] + packed)])


class FrameReader:
    def __init__(self, protocol: str) -> None:
        self._start, self._size = (_SBUS, 25) if protocol == "sbus" else (_CRSF, 26)
        self._pending = b""

    def read(self, data: bytes) -> Iterator[tuple[tuple[int, ...], int]]:
        """One tick's frames: the channels and the flags of each. A silent tick ends any frame."""
        pending, size, tries = self._pending + data if data else b"", self._size, 0
        while len(pending) >= size:
            frame, step = pending[:size], 1
            if frame.startswith(self._start) and (size == 26 or (frame[23] < 16 and frame[24] in _SBUS_ENDS)):
                tries += 1
                if tries > _MOST_FRAMES:
                    step = size
                elif size == 25 or not _crc_8(frame[2:]):
                    step = size
                    yield unpack_channels(frame[len(self._start) :][:22]), frame[23] * (size == 25)
            pending = pending[step:]
        self._pending = pending
