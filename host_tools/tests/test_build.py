"""The build's rewrites change no result, and the machine code for an ESP32 does what the source says."""

import ast
import random
import shutil
from array import array

import pytest
from checked import checked_target
from xtensa import Machine, XtensaImporter

from jetstick import InputError, example_names, load_boat
from jetstick.bench.manoeuvres import holds, machinery, manoeuvres, radio
from jetstick.bench.rig import Rig
from jetstick.build import cache
from jetstick.build.compile import Firmware, compiled
from jetstick.build.expand import expand
from jetstick.build.mpy import read_mpy
from jetstick.firmware import SOURCE
from jetstick.targets.open import open_target

WORDS = 600


class Writer:
    """Writes a random viper function. Its numbers stay small, and its indices within the arrays."""

    def __init__(self, seed):
        self.rng, self.known, self.locals = random.Random(seed), ["a", "b"], 0

    def word(self):
        rng = self.rng
        array, at = rng.choice("sssc"), rng.choice((0, 1, 2, 3, 40, 300, 301, 580))
        return rng.choice(
            [f"{array}[{at}]", f"{array}[{at} + ({rng.choice(self.known)} & 3)]", f"{array}[{at} + at]"]
        )

    def value(self, depth):
        rng = self.rng
        if not depth or rng.random() < 0.15:
            return rng.choice(
                [self.word(), rng.choice(self.known), rng.choice(self.known), str(rng.randint(-3, 9))]
            )
        first, second = self.value(depth - 1), self.value(depth - 1)
        return rng.choice(
            [
                *(f"({first} {op} {second})" for op in "++--&|^"),
                f"(({first} & 31) * ({second} & 31))",
                f"({first} // (({second} & 7) + 1))",
                f"(({first} & 255) << {rng.randint(0, 8)})",
                f"({first} >> ({second} & 3))",
                f"(-{first})",
                f"(~{first})",
                f"({first} if {self.test(depth - 1)} else {second})",
                f"({first} if {first} < {second} else {second})",
                f"int({first} {rng.choice(['<', '>=', '=='])} {second})",
                f"int(bump(s, {first}))",
            ]
        )

    def test(self, depth):
        rng, first = self.rng, self.value(depth)
        simple = rng.choice(
            [first, f"{first} < 0", *(f"{first} {op} {self.value(depth)}" for op in ("<=", ">", "!="))]
        )
        return rng.choice(
            [simple, simple, f"not {simple}", f"{simple} and {self.value(0)}", f"{self.value(0)} or {simple}"]
        )

    def block(self, depth):
        known, lines = list(self.known), []
        for _ in range(self.rng.randint(1, 5)):
            lines += self.statement(depth)
        self.known = known
        return ["    " + line for line in lines]

    def statement(self, depth):
        rng, value = self.rng, self.value(self.rng.randint(0, 3))
        self.locals += 1
        new = f"v{self.locals}"
        match rng.randrange(8 if depth else 5):
            case 0 | 1:
                self.known.append(new)
                return [f"{new} = {value}"]
            case 2:
                return [f"{rng.choice(self.known)} = {self.word()} = {value} & 1023"]
            case 3:
                return [f"{self.word()} {rng.choice(['=', '+=', '^='])} {value} & 1023"]
            case 4:
                return [
                    rng.choice([f"at = {value} & 3", f"{rng.choice(self.known)} = {rng.choice(self.known)}"])
                ]
            case 5 | 6:
                return [f"if {self.test(1)}:", *self.block(depth - 1), "else:", *self.block(depth - 1)]
        leave = [f"    if {self.test(0)}:", "        break"] * rng.randint(0, 1)
        return [f"for {new} in range(3):", *self.block(depth - 1), *leave, *self.block(depth - 1)]

    def function(self):
        parameters = ["s: ptr32", "c: ptr32", "a: int", "b: int", "at: int"]
        self.rng.shuffle(parameters)
        head = ["@micropython.viper", f"def f({', '.join(parameters)}) -> int:"]
        return "\n".join([*head, *self.block(3), *self.block(3), "    return a + b"])


def bump(s, value):
    s[1] += 1
    return (value + s[0]) & 255


def outcome(function, source):
    rng = random.Random(0)
    given = {"s": array("i", rng.choices(range(-9, 9), k=WORDS)), "c": array("i", range(WORDS))}
    given |= {"a": 5, "b": -2, "at": 1}
    return function(*(given[each.arg] for each in ast.parse(source).body[0].args.args)), given


def on_xtensa(source):
    names, (code,) = read_mpy(compiled("random", source, "xtensawin"))
    return outcome(Machine().function(code, names, {"bump": bump}), source)


def as_written(source):
    scope = {"bump": bump}
    exec(expand({"random": source}, {}, None)["random"], scope)
    return outcome(scope["f"], source)


def built(source):
    names, (code,) = read_mpy(
        compiled("random", expand({"random": source}, {}, "xtensawin")["random"], "xtensawin")
    )
    return outcome(Machine().function(code, names, {"bump": bump}), source)


def test_random_functions_give_the_same_results_once_built():
    for seed in range(25):
        source = Writer(seed).function()
        assert built(source) == as_written(source), source


@pytest.mark.parametrize(
    "body", ["return s[300]", "s[300] = 1; return int(bump(s, 2))", "return a + b & ~at"]
)
def test_the_build_avoids_what_mpy_cross_miscompiles_for_an_esp32(body):
    source = f"@micropython.viper\ndef f(a: int, b: int, s: ptr32, at: int) -> int:\n    {body}"
    assert built(source) == as_written(source)
    with pytest.raises((AssertionError, IndexError, KeyError)):
        assert on_xtensa(source) == as_written(source)


def test_the_esp32s_machine_code_matches_the_desktop_bit_for_bit(micropython, pytestconfig):
    boat, xtensa = load_boat("launch"), checked_target(XtensaImporter)
    scenes = [list(each.scenes(boat))[at] for each, at in ((holds, 2), (machinery, 1), (radio, 0))]
    if every := pytestconfig.getoption("--every-manoeuvre"):
        scenes = [each for name in example_names() for each in manoeuvres(load_boat(name))]
    with open_target("micropython") as native:
        for scene in scenes:
            reports = []
            for rig in (Rig(target, scene.boat) for target in (xtensa, native)):
                rig.press("engage")
                reports.append([rig.step(moment.controls, ticks) for moment, ticks in scene.runs if ticks])
            assert reports[0] == reports[1] != []
            assert every or len({report.jets for report in reports[0]}) > 1  # the chosen scenes move the jets


def test_two_modules_of_one_bundle_may_not_share_a_name(tmp_path):
    folder = shutil.copytree(SOURCE, tmp_path / "firmware")
    with open(folder / "jetfw/drive/pulses.py", "a", encoding="utf-8") as file:
        file.write("\n\ndef record():\n    return 1\n")
    with pytest.raises(InputError, match=r"controller\.py: two of the modules .* define record"):
        Firmware(folder).files(None, on_desktop=True)


def test_a_kept_build_is_used_only_if_it_is_whole_and_of_the_same_source(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda *_, **__: tmp_path)
    numbers = iter("123456")

    def build(source, job="arm"):
        return cache.cached({"app": source}, job, lambda: {"app": next(numbers)})["app"]

    assert [build("x"), build("x")] == ["1", "1"]
    (kept,) = (tmp_path / "builds").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b'"1"', b'"9"'))
    assert [build("x"), build("x"), build("y"), build("x", "x64")] == ["2", "2", "3", "4"]
    monkeypatch.setattr(cache, "user_cache_path", lambda *_, **__: kept)  # which cannot be a folder
    assert [build("x"), build("x")] == ["5", "6"]
