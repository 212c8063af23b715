"""Reads an .mpy file of format 6."""

import io
from typing import NamedTuple

_VIPER = 2  # a kind of function
_TEXT, _BYTES, _INT, _FLOAT, _COMPLEX, _TUPLE = range(5, 11)  # kinds of constant


class Contents(NamedTuple):
    names: list[str]  # empty for those that are built into MicroPython
    machine_code: list[bytes]  # of each viper function, in order


def read_mpy(mpy: bytes) -> Contents:
    file, machine_code = io.BytesIO(mpy[4:]), []

    def number() -> int:
        value, byte = 0, 0x80
        while byte & 0x80:
            byte = file.read(1)[0]
            value = value << 7 | byte & 0x7F
        return value

    def name() -> str:
        length = number()
        return "" if length & 1 else file.read((length >> 1) + 1)[:-1].decode()

    def skip_constant() -> None:
        kind = file.read(1)[0]
        if kind == _TUPLE:
            for _ in range(number()):
                skip_constant()
        elif kind >= _TEXT:
            file.read(number() + (kind in (_TEXT, _BYTES)))

    def function() -> None:
        header = number()
        code = file.read(header >> 3)
        if header & 3 == _VIPER:
            machine_code.append(code)
            number()  # its flags; a viper function from mpy-cross has no data and no relocations
        for _ in range(number() if header & 4 else 0):
            function()

    name_count, constant_count = number(), number()
    names = [name() for _ in range(name_count)]
    for _ in range(constant_count):
        skip_constant()
    function()
    if file.read(1):
        raise ValueError("this .mpy file was not understood")
    return Contents(names, machine_code)
