"""Plants one-operator slips in the firmware's control code, and counts how many `jetstick hil` catches.

    python3 host_tools/run.py slips --count 100 --seed 1

Each slip goes into a copy of the firmware, which then runs the shipped manoeuvres on the example boats until
something differs from the reference. The exit status is 1 if fewer than 90% are caught.
"""

import argparse
import ast
import random
import shutil
import sys
import tempfile
from array import array
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jetstick import JetstickError, example_names, load_boat
from jetstick.bench.manoeuvres import manoeuvres
from jetstick.bench.manoeuvres.scene import Scene
from jetstick.bench.run import Run
from jetstick.build.compile import Firmware
from jetstick.build.importer import Importer
from jetstick.build.settings import settings_words
from jetstick.firmware import PACKAGE, SOURCE
from jetstick.targets.open import open_target

CONTROL_CODE = ("sense", "supervise", "allocate", "move", "drive", "jets", "fixed", "tables", "controller")
OUTSIDE_THE_TICK = ("save",)  # the tests at the emulated Pico's pins check it
LEAST_CAUGHT = 0.9
NO_BUILD, NO_CHANGE = "the build", "(same code)"  # neither counts. `x + SURGE` is `x - SURGE`, for one.
_SWAPS: dict[type, tuple[type, ...]] = {
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.FloorDiv,),
    ast.FloorDiv: (ast.Mult,),
    ast.LShift: (ast.RShift,),
    ast.RShift: (ast.LShift,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.BitXor: (ast.BitOr,),
    ast.And: (ast.Or,),
    ast.Or: (ast.And,),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
}
_OPPOSITES = {"least": "most", "most": "least"}


class Slip(NamedTuple):
    module: str
    line: int
    right: str
    wrong: str
    source: str  # the whole module, with the slip in it

    def __str__(self) -> str:
        return f"{self.module}.py, line {self.line}: `{self.right}` as `{self.wrong}`"


def _places(node: ast.AST) -> Iterator[Any]:
    """Every node that has an operator to get wrong."""
    match node:
        case ast.FunctionDef(name) if name in OUTSIDE_THE_TICK:
            return
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) | ast.Compare(ops=[op]):
            yield from [node] * (type(op) in _SWAPS)
        case ast.UnaryOp(ast.Not() | ast.USub()):
            yield node
        case ast.Call(ast.Name(name)) if name in _OPPOSITES:
            yield node
    for child in ast.iter_child_nodes(node):
        yield from _places(child)


def _plant(module: str, source: str, place: int, rng: random.Random) -> Slip:
    tree = ast.parse(source)
    node = list(_places(tree))[place]
    line, right = node.lineno, ast.unparse(node)
    if isinstance(node, ast.UnaryOp):
        node.operand = ast.UnaryOp(node.op, node.operand)  # twice is not at all
    elif isinstance(node, ast.Call):
        node.func = ast.Name(_OPPOSITES[ast.unparse(node.func)], ast.Load())
    elif isinstance(node, ast.Compare):
        node.ops = [rng.choice(_SWAPS[type(node.ops[0])])()]
    else:
        node.op = rng.choice(_SWAPS[type(node.op)])()
    imports = f"from {'.' * (1 + module.count('/'))}fixed import least, most\n" * (module != "fixed")
    return Slip(module, line, right, ast.unparse(node), f"{ast.unparse(tree)}\n{imports}")


def slips(seed: int, count: int, within: tuple[str, ...] = CONTROL_CODE) -> list[Slip]:
    """Every operator is as likely as any other."""
    rng, sources = random.Random(seed), Firmware().sources
    places = [
        (module, place)
        for module, source in sources.items()
        if module.split("/")[0] in CONTROL_CODE and module.startswith(within)
        for place, _ in enumerate(_places(ast.parse(source)))
    ]
    chosen = rng.sample(places, min(count, len(places)))
    return [_plant(module, sources[module], place, rng) for module, place in chosen]


@cache
def _scenes() -> list[tuple[Scene, set[str]]]:
    """The example boats' manoeuvres, and the modules that each loads. Repeats on other boats come last."""
    scenes, seen = [], Counter[tuple[str, str]]()
    for scene in (scene for name in example_names() for scene in manoeuvres(load_boat(name))):
        importer = Importer(Firmware().expanded(None), {})
        importer.load("controller").Controller(array("i", settings_words(scene.boat)), 1)
        seen[key := (scene.boat.jets.kind, next(iter(scene)).label)] += 1
        scenes.append((seen[key], scene, set(importer.loaded)))
    return [(scene, modules) for _, scene, modules in sorted(scenes, key=lambda each: each[0])]


def _changed(firmware: Firmware) -> set[str]:
    """The modules of the control code that are built differently."""
    right = Firmware().expanded("armv6m")
    changed = {name for name, text in firmware.expanded("armv6m").items() if text != right[name]}
    return {name for name in changed if name.split("/")[0] in CONTROL_CODE}


def verdict(slip: Slip) -> str | None:
    """What catches the slip, or None. Manoeuvres that load none of the changed code are passed over."""
    with tempfile.TemporaryDirectory(prefix="jetstick-") as folder:
        copy = shutil.copytree(SOURCE, Path(folder, "firmware"), ignore=shutil.ignore_patterns("__pycache__"))
        (copy / PACKAGE / f"{slip.module}.py").write_text(slip.source, encoding="utf-8")
        firmware = Firmware(copy)
        try:
            firmware.files("armv6m", on_desktop=False)
        except JetstickError:
            return NO_BUILD
        if not (changed := _changed(firmware)) and slip.right != slip.wrong:
            return NO_CHANGE
        try:
            with open_target("micropython", firmware) as target:
                run = Run(target, tracked=False)
                for scene in (scene for scene, loads in _scenes() if not changed or changed & loads):
                    for _ in run.scene(scene):
                        if run.failed_in:
                            break
                    if run.comparison and run.comparison.first_mismatch:
                        return run.comparison.first_mismatch.check
        except JetstickError:
            return "it stopped"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--jobs", type=int, help="default: one for each processor")
    parser.add_argument("within", nargs="*", help="only modules whose paths begin so, such as sense/nmea")
    args = parser.parse_args()
    if catcher := verdict(Slip("fixed", 0, "", "", Firmware().sources["fixed"])):
        print(f"The firmware fails hil with no slip in it ({catcher}), so a count would mean nothing.")
        return 2
    planted, caught, built = slips(args.seed, args.count, tuple(args.within) or CONTROL_CODE), 0, 0
    with ProcessPoolExecutor(args.jobs) as pool:
        for slip, catcher in zip(planted, pool.map(verdict, planted), strict=True):
            print(f"{catcher or 'SURVIVED':<17}{slip}", flush=True)
            built += catcher not in (NO_BUILD, NO_CHANGE)
            caught += catcher not in (None, NO_BUILD, NO_CHANGE)
    print(f"hil caught {caught} of the {built} slips that build, and change the code.")
    return int(caught < LEAST_CAUGHT * built or not built)


if __name__ == "__main__":
    sys.exit(main())
