"""Runs the machine code that is built for an ESP32, by turning each instruction into Python.

It knows the instructions that viper emits, and stands in for the calls that they make to MicroPython.
The firmware's bytecode parts run in CPython. This is no model of the chip, and says nothing of time.
"""

import functools
from array import array

from checked import viper_functions

from jetstick.build.bundle import bundled
from jetstick.build.compile import Firmware
from jetstick.build.importer import Importer
from jetstick.build.mpy import read_mpy

MASK, SIGN, PAGE = (1 << 32) - 1, 1 << 31, 16  # registers hold no sign; each object has a page of addresses
OBJECT, INT = 0, 2  # viper's numbers for these types; the higher ones are pointers
SUMS = {
    (0, 1): "{s} & {t}",
    (0, 2): "{s} | {t}",
    (0, 3): "{s} ^ {t}",
    (0, 6): "-{t}",
    (0, 9): "2 * {s} + {t}",
    (0, 10): "4 * {s} + {t}",
    (0, 12): "{s} - {t}",
    (1, 10): "{s} << shift",
    (1, 11): "signed({t}) >> shift",
    (2, 8): "{s} * {t}",
}
TESTS = {1: "{s} == {t}", 9: "{s} != {t}", 2: "{s} ^ SIGN < {t} ^ SIGN", 10: "{s} ^ SIGN >= {t} ^ SIGN"}


def signed(value, bits=32):
    return value - (value >> (bits - 1) << bits)


def decode(code, at):
    """The instruction's length, its Python, and where it may jump to."""
    length = 2 if code[at] & 8 else 3
    word = int.from_bytes(code[at : at + length], "little")
    op, t, s, r, op1, op2 = (word >> bit & 15 for bit in range(0, 24, 4))
    names, byte, target = {"r": f"a{r}", "s": f"a{s}", "t": f"a{t}"}, word >> 16, None
    if op == 0 and (op1, op2) == (0, 4):
        text = "shift = {s} & 31"
    elif op == 0 and (op1, op2, r, t) == (0, 0, 0, 14):  # a call leaves the upper registers undefined
        text = "a10 = runtime[{s}](a10, a11, a12); a8 = a11 = a12 = a13 = None"
    elif op == 0:
        text = f"{{r}} = ({SUMS[op1, op2]}) & MASK"
    elif op == 1:
        place = ((at + 3) & ~3) + 4 * ((word >> 8) - 0x10000)
        text = f"{{t}} = {int.from_bytes(code[place : place + 4], 'little')}"
    elif op == 2 and r & 3 == 2 and r < 8 and s == 1:  # the commonest of all, quickly
        text = f"stack[frame + {byte}] = {{t}}" if r & 4 else f"{{t}} = stack[frame + {byte}]"
    elif op == 2 and r < 8:
        place = f"{{s}} + {byte << (r & 3)}, {1 << (r & 3)}"
        text = f"store({place}, {{t}})" if r & 4 else f"{{t}} = load({place})"
    elif op == 2:
        value = {10: signed(s << 8 | byte, 12), 12: f"{{s}} + {signed(byte, 8)}"}[r]
        text = f"{{t}} = ({value}) & MASK"
    elif op == 6 and t == 3:
        text = f"a1 -= {8 * (word >> 12)}; frame = (a1 & 0xFFFF) >> 2"
    elif op == 6:
        text = {1: "not {s}", 5: "{s}"}[t] if t & 3 else "True"
        target = at + 4 + (signed(word >> 12, 12) if t & 3 else signed(word >> 6, 18))
    elif op == 7:
        text, target = TESTS[r], at + 4 + signed(byte, 8)
    else:
        short = (t << 4 | r) - 128 * (t >= 6)
        text = {
            8: f"{{t}} = load({{s}} + {4 * r}, 4)",
            9: f"store({{s}} + {4 * r}, 4, {{t}})",
            10: "{r} = ({s} + {t}) & MASK",
            12: f"{{s}} = {short & MASK}",
            13: "return a2" if r == 15 else "{t} = {s}",
        }[op]
    return length, text.format(**names), target


@functools.cache
def translated(code):
    """A function's code as Python. `at` is the next piece to run, and one that does not jump runs on."""
    at, listing = (code[0] & 63 == 6 and decode(code, 0)[2]) or 0, {}  # which jumps over its constants
    start = at
    while at < len(code):
        length, *listing[at] = decode(code, at)
        at += length
    targets = {start} | {target for _, target in listing.values()}
    lines = ["def run(a1, a2, a3, a4, a5):", f" at, a0 = {start}, 0", " while True:"]
    target = None
    for at, (text, next_target) in listing.items():
        lines += [f"  if at <= {at}:"] * bool(at in targets or target)
        target = next_target
        lines.append(
            f"   if {text}: at = {target}{'; continue' * (target <= at)}" if target else f"   {text}"
        )
    return compile("\n".join(lines), "xtensa", "exec")


class Machine:
    """Arrays are reached in place, and only within their bounds and by whole items."""

    def __init__(self):
        self.objects, self.addresses, self.top = [None], {}, 4 * 2048
        self.stack = array("I", bytes(self.top))
        self.top += self.box(self.stack)
        self.table = array("I", [*map(self.box, (None, False, True)), *range(3, 64)])

    def box(self, value):
        if type(value) is int:
            assert -(1 << 30) <= value < 1 << 30, "this would allocate"
            return (value << 1 | 1) & MASK
        if id(value) not in self.addresses:
            self.addresses[id(value)] = len(self.objects) << PAGE
            self.objects.append(value)
        return self.addresses[id(value)]

    def unbox(self, word):
        return signed(word) >> 1 if word & 1 else self.objects[word >> PAGE]

    def place(self, address, width):
        items = self.objects[address >> PAGE]
        assert getattr(items, "itemsize", 1) == width and not address % width
        return items, (address & 0xFFFF) // width

    def load(self, address, width):
        items, at = self.place(address, width)
        return items[at] & MASK

    def store(self, address, width, value):
        items, at = self.place(address, width)
        value &= (1 << 8 * width) - 1
        items[at] = signed(value) if getattr(items, "typecode", "") == "i" else value

    def native(self, word, kind, _):
        value = self.unbox(word)
        return int(value) & MASK if kind == INT else word

    def boxed(self, word, kind, _):
        """A pointer is always to the start of an array."""
        return self.box(signed(word) if kind == INT else bool(word)) if OBJECT < kind <= INT else word

    def call(self, address, count):
        function, *arguments = (self.unbox(self.load(address + 4 * at, 4)) for at in range(count + 1))
        return self.box(function(*arguments))

    def function(self, code, names, scope):
        """What takes a viper function's place in its module."""
        box, unbox, found = self.box, self.unbox, {}

        def load_method(owner, name, address):
            self.store(address, 4, box(found.setdefault(name, getattr(type(unbox(owner)), names[name]))))
            self.store(address + 4, 4, owner)

        def call(function, count, address):
            return box(unbox(function)(*(unbox(self.load(address + 4 * at, 4)) for at in range(count))))

        runtime = dict.fromkeys((5, 32, 33, 49), lambda *_: 0) | {  # these four keep the module's globals
            3: self.native,
            4: self.boxed,
            7: lambda name, *_: box(scope[names[name]]),
            10: load_method,
            16: lambda word, *_: bool(unbox(word)),
            27: call,
            28: lambda count, _, address: self.call(address, count + 1),
            46: lambda top, bottom, _: (signed(top) // signed(bottom)) & MASK,
            47: lambda top, bottom, _: (signed(top) % signed(bottom)) & MASK,
        }
        context = array(
            "I", [0, 0, box(array("H", range(len(names)))), box(array("I", [box(self.table)] * 99))]
        )
        itself = box(array("I", [0, box(context)]))
        space = dict(globals(), stack=self.stack, load=self.load, store=self.store, runtime=runtime)
        exec(translated(code), space)

        def run(*arguments):
            self.top -= 1024
            for at, argument in enumerate(arguments):
                self.store(self.top + 4 * at, 4, box(argument))
            try:
                return unbox(space["run"](self.top, itself, len(arguments), 0, self.top))
            finally:
                self.top += 1024

        return run


class XtensaImporter(Importer):
    """Imports the modules as an ESP32 gets them. Those of boards/ and bench/ stay in CPython."""

    def __init__(self, sources, stand_ins, **names):
        self._machine, self._files = Machine(), Firmware().files("xtensawin", on_desktop=True)
        self._fitted = bundled(Firmware().expanded("xtensawin"))
        super().__init__(bundled(sources), stand_ins, **names)

    def load(self, name):
        module = super().load(name)
        source = self._fitted.pop(name, "")
        if source and not name.startswith(("boards", "bench")):
            names, codes = read_mpy(self._files[f"jetfw/{name}.mpy"])
            for function, code in zip(viper_functions(source), codes, strict=True):
                setattr(module, function, self._machine.function(code, names, vars(module)))
        return module
