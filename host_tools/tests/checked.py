"""Runs the firmware's source in CPython, and raises where 32-bit viper would go wrong."""

import ast
import functools
import re

from jetstick import load_boat
from jetstick.build.compile import Firmware
from jetstick.build.importer import Importer, compile_module
from jetstick.link.client import Client
from jetstick.targets.cpython import CPythonBoard
from jetstick.targets.target import FirmwareTarget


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
    def visit_AugAssign(self, node):
        load = ast.parse(ast.unparse(node.target), mode="eval").body
        return self.generic_visit(ast.Assign([node.target], ast.BinOp(load, node.op, node.value)))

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


class CheckedImporter(Importer):
    def __init__(self, sources, stand_ins, **names):
        checks = {f"check_{key}": check for key, check in CHECKS.items()}
        super().__init__(Firmware().expanded(None), stand_ins, **names, **checks)

    def compile(self, name, source):
        return instrumented(name, source)


def viper_functions(source):
    return re.findall(r"@micropython.viper\ndef (\w+)", source)


@functools.cache
def instrumented(name, source):
    tree, in_viper = ast.parse(source), viper_functions(Firmware().sources.get(name, ""))
    for function in tree.body:
        if getattr(function, "name", None) in in_viper:
            function.body = [Instrument().visit(statement) for statement in function.body]
    return compile_module(name, ast.fix_missing_locations(tree))


def load_firmware(**stand_ins):
    """A function that imports the firmware's modules. `stand_ins` take the place of MicroPython's own."""
    return CheckedImporter({}, stand_ins).load


def checked_target(importer=CheckedImporter):
    client = Client(CPythonBoard(load_boat("survey"), Firmware(), importer), "cpython")
    client.hello()
    return FirmwareTarget(client)
