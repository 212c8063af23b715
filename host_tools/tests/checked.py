"""Runs the source that is compiled for the Pico in CPython, and raises where 32-bit viper would go wrong."""

import ast
import sys
import types

from jetstick.build.compile import Firmware
from jetstick.firmware import layout as fw


class ViperError(Exception):
    pass


def word(value):
    if not -(2**31) <= value < 2**31:
        raise ViperError(f"{value} leaves 32 bits")
    return value


def small(value):
    """A value that goes into or out of a call. From 2³⁰ up, that would allocate."""
    if isinstance(value, int) and not -(2**30) <= value < 2**30:
        raise ViperError(f"{value} is not a small integer")
    return value


def divisor(top, bottom):
    if not bottom:
        raise ViperError("division by zero")
    word(abs(top) + abs(bottom))  # MicroPython floors by first adding the divisor
    return top, bottom


def shift(count):
    if not 0 <= count < 32:
        raise ViperError(f"a shift by {count}")
    return count


def index(at):
    if at < 0:  # the arrays check the other end, and what is stored in them
        raise ViperError(f"an index of {at}")
    return at


CHECKS = {
    "word": word,
    "small": small,
    "shift": shift,
    "index": index,
    "FloorDiv": lambda *pair: int.__floordiv__(*divisor(*pair)),
    "Mod": lambda *pair: int.__mod__(*divisor(*pair)),
}


def call(check, *values):
    return ast.Call(ast.Name(f"check_{check}", ast.Load()), list(values), [])


class Instrument(ast.NodeTransformer):
    def visit_BinOp(self, node):
        self.generic_visit(node)
        if isinstance(node.op, ast.FloorDiv | ast.Mod):
            return call(type(node.op).__name__, node.left, node.right)
        if isinstance(node.op, ast.LShift | ast.RShift) and not isinstance(node.right, ast.Constant):
            node.right = call("shift", node.right)
        return call("word", node) if isinstance(node.op, ast.Add | ast.Sub | ast.Mult | ast.LShift) else node

    def visit_Subscript(self, node):
        self.generic_visit(node)
        node.slice = node.slice if isinstance(node.slice, ast.Constant) else call("index", node.slice)
        return node

    def visit_Call(self, node):
        self.generic_visit(node)
        node.args = [call("small", argument) for argument in node.args]
        return node

    def visit_Return(self, node):
        self.generic_visit(node)
        return ast.Return(node.value and call("small", node.value))


def load_firmware(**stand_ins):
    """A function that imports the firmware's modules. `stand_ins` take the place of MicroPython's own."""
    modules = {"micropython": types.SimpleNamespace(viper=lambda function: function, const=int)} | stand_ins
    sources = Firmware().expanded("armv6m")

    def load(name, *_, level=0):
        if name not in modules and name in sources:
            tree = ast.parse(sources[name])
            for function in tree.body:
                if isinstance(function, ast.FunctionDef) and function.decorator_list:
                    function.body = [Instrument().visit(statement) for statement in function.body]
            module = modules[name] = types.ModuleType(name)
            builtins = vars(sys.modules["builtins"]) | {"__import__": load, "ptr8": 0, "ptr16": 0, "ptr32": 0}
            vars(module).update(
                {f"check_{key}": check for key, check in CHECKS.items()}, __builtins__=builtins
            )
            exec(
                compile(
                    "from __future__ import annotations\n" + ast.unparse(ast.fix_missing_locations(tree)),
                    name,
                    "exec",
                ),
                vars(module),
            )
        return modules[name] if name in modules else __import__(name)

    return load


class CheckedClient:
    """Stands where the serial link does, so that FirmwareTarget drives the checked firmware's bench."""

    name = "checked"

    def __init__(self):
        self.firmware = load_firmware()("bench")
        self.frames = types.SimpleNamespace(request=bytearray(300), reply=bytearray(300))

    def status(self):
        return types.SimpleNamespace(in_bench=False)

    def enter_bench(self):
        self.bench = self.firmware.Bench(self.frames, 0)

    def request(self, kind, payload):
        self.frames.request[fw.F_PAYLOAD : fw.F_PAYLOAD + len(payload)] = payload
        end = self.bench.handle(kind, len(payload))
        assert end > 0
        return bytes(self.frames.reply[fw.F_PAYLOAD : end])
