"""Reads the settings file, and believes it only if it is whole and was made for this build."""

import binascii
import os
import struct
from array import array

from .layout import *
from .memory import zeros


def read_settings(name: str, chip: int) -> "tuple[array[int], int] | None":
    """The words and the file's CRC."""
    header = struct.pack(SETTINGS_HEADER, SETTINGS_MAGIC, SETTINGS_FORMAT, BUILD, SETTINGS_WORDS)
    words = zeros("i", SETTINGS_WORDS)
    try:
        note_bytes = os.stat(name)[6] - len(header) - 4 * SETTINGS_WORDS - 4
        with open(name, "rb") as file:
            if note_bytes < 0 or file.read(len(header)) != header:
                return None
            file.readinto(words)
            crc = binascii.crc32(words, binascii.crc32(header))
            for left in range(note_bytes, 0, -256):
                crc = binascii.crc32(file.read(min(left, 256)), crc)
            if file.read(4) != struct.pack("<I", crc) or words[C_CHIP] != chip:
                return None
    except OSError:
        return None
    return words, crc
