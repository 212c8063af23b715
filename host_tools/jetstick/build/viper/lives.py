"""For how long each number or pointer of a function must be kept, and how busy it is.

Time runs down the text: statement n reads at 2n, and stores at 2n + 1.
"""

import ast
from dataclasses import dataclass, field

from jetstick.build.viper.tree import (
    POINTERS,
    Block,
    blocks_of,
    cast_of,
    name_of,
    names_in,
    operands,
    read_by,
    statements,
    stored_by,
    words_set_by,
)

# Roughly the bytes that a register saves: on reading a number, on setting it, and on going through a pointer.
_READ, _SET, _LOAD, _STORE = 5, 3, 3, 5


@dataclass(eq=False)
class Life:
    start: int
    end: int
    saving: int = 0
    names: list[str] = field(default_factory=list)


def types_of(function: ast.FunctionDef) -> dict[str, str]:
    """Of the parameters and locals. Those that hold objects are left out."""
    types = {each.arg: name_of(each.annotation) for each in function.args.args}

    def type_of(value: ast.expr) -> str:
        match value:
            case ast.Name(name):
                return types.get(name, "")
            case ast.Subscript(array):
                return "int" * bool(type_of(array))
            case ast.Call() | ast.Attribute():
                return cast_of(value)
            case ast.Constant(constant):
                return "int" * isinstance(constant, int)
        return type_of(operands(value)[-1])

    for statement in statements(function.body):
        for name in stored_by(statement):
            types.setdefault(name, type_of(statement.value) if isinstance(statement, ast.Assign) else "")
    return {name: kind for name, kind in types.items() if kind}


def lives_of(function: ast.FunctionDef, types: dict[str, str]) -> list[Life]:
    """A local that begins as a copy of one that then ends shares its life."""
    everything = list(statements(function.body))
    lives = {each.arg: Life(-1, -1, 0, [each.arg]) for each in function.args.args if each.arg in types}

    def note(name: str, time: int, saving: int) -> None:
        if name in types:
            life = lives.setdefault(name, Life(time, time, 0, [name]))
            life.end, life.saving = time, life.saving + saving

    for number, statement in enumerate(everything):
        for name in (name for each in read_by(statement) for name in names_in(each)):
            note(name, 2 * number, _LOAD if types.get(name) in POINTERS else _READ)
        for word in words_set_by(statement):
            note(name_of(word.value), 2 * number, _STORE - _LOAD)
        for name in stored_by(statement):
            note(name, 2 * number + 1, _SET)

    for number, loop in reversed(list(enumerate(everything))):
        if isinstance(loop, ast.While | ast.For):
            start, end = 2 * number, 2 * (number + len(list(statements([loop])))) - 1
            carried = _read_before_set([loop], set())
            for name, life in lives.items():
                inside = start <= life.start and life.end <= end
                if life.start <= end and start <= life.end and (name in carried or not inside):
                    life.start, life.end = min(life.start, start), max(life.end, end)

    for number, statement in enumerate(everything):
        match statement:
            case ast.Assign([ast.Name(copy)], ast.Name(source)) if copy in types:
                old, new = lives[source], lives[copy]
                if (old.end, new.start) == (2 * number, 2 * number + 1):
                    old.end, old.names = new.end, old.names + new.names
                    old.saving += new.saving - _READ - _SET
                    lives.update(dict.fromkeys(new.names, old))
    return list(dict.fromkeys(lives.values()))


def _read_before_set(block: Block, known: set[str]) -> set[str]:
    """What the block may read as it was beforehand. `known` gains what it surely sets."""
    found: set[str] = set()
    for statement in block:
        found |= {name for each in read_by(statement) for name in names_in(each)} - known
        ends = [set(known) for _ in blocks_of(statement)]
        for inner, end in zip(blocks_of(statement), ends, strict=True):
            found |= _read_before_set(inner, end)
        known |= ends[0] & ends[1] if isinstance(statement, ast.If) else set(stored_by(statement))
    return found
