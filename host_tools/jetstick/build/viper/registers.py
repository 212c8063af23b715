"""Shares out viper's two registers.

Viper keeps a function's first two locals in registers, and the rest on the stack. A cast costs nothing, so
any number or pointer can take its turn in either register. Locals that are done with share the stack too.
"""

import ast
from bisect import bisect_left
from collections.abc import Container

from jetstick.build.inline import assign
from jetstick.build.viper.lives import Life, lives_of, types_of
from jetstick.build.viper.operands import AT_HAND, ONE_LOAD, effort, order_operands
from jetstick.build.viper.tree import (
    Block,
    can_be_first,
    cast,
    has_call,
    head,
    mapped,
    name_of,
    replaced,
    rewrite_reads,
    rewritten_block,
    set_head,
    statements,
    words_set_by,
)

REGISTERS = ("_r0", "_r1")


class Places:
    """Where a function keeps each number and pointer. A parameter that is an object keeps its register."""

    def __init__(self, function: ast.FunctionDef) -> None:
        self._function, self._types = function, types_of(function)
        self._parameters = [each.arg for each in function.args.args]
        arriving = dict(zip(REGISTERS, self._parameters, strict=False))
        self._arriving = {place: name for place, name in arriving.items() if name in self._types}
        self._registers = [place for place in REGISTERS if place in self._arriving or place not in arriving]
        self._tenants = _share_out(lives_of(function, self._types), self._registers, self._arriving)
        self._places = {
            name: place for place, lives in self._tenants.items() for life in lives for name in life.names
        }
        self._types |= {place: self._types.get(arriving.get(place, ""), "int") for place in self._registers}
        self._times = {each: 2 * number for number, each in enumerate(statements(function.body))}

    def rewrite(self) -> None:
        function = self._function
        for statement in self._times:
            rewrite_reads(statement, self._renamed)
        order_operands(function.body, self._registers)
        function.body = self._entry() + rewritten_block(function.body, self._placed)
        for parameter, register in zip(function.args.args, REGISTERS, strict=False):
            parameter.arg = register if register in self._arriving else parameter.arg

    def _entry(self) -> Block:
        """Claims the registers, and moves each parameter to its place, by way of the stack."""
        claims = [self._store(place, ast.Constant(0)) for place in REGISTERS[len(self._parameters) :]]
        leaving = {name: place for place, name in self._arriving.items() if self._places[name] != place}
        entering = [
            name
            for name in (*leaving, *self._parameters[len(REGISTERS) :])
            if self._places.get(name) in self._registers
        ]
        return [
            *claims,
            *(assign(ast.Name(name), ast.Name(place)) for name, place in leaving.items()),
            *(self._store(self._places[name], ast.Name(name), self._types[name]) for name in entering),
        ]

    def _store(self, place: str, value: ast.expr, kind: str = "int") -> ast.stmt:
        wanted = self._types[place]
        return assign(ast.Name(place), value if kind == wanted else cast(wanted, value))

    def _read(self, place: str, kind: str = "int") -> ast.expr:
        """A pointer always shows its type."""
        return ast.Name(place) if self._types[place] == kind == "int" else cast(kind, ast.Name(place))

    def _renamed(self, node: ast.expr) -> ast.expr:
        name = name_of(node)
        if name in self._places:
            return self._read(self._places[name], self._types[name])
        return mapped(node, self._renamed)

    def _placed(self, statement: ast.stmt) -> Block:
        now = self._times[statement]
        free = [x for x in self._registers if not any(y.start <= now <= y.end for y in self._tenants[x])]
        before = self._spare_the_stack(statement, free)
        match statement:
            case ast.Assign([ast.Name(name) as target], value) if name in self._places:
                if ast.dump(value) == ast.dump(self._renamed(target)):
                    return []
                statement = self._store(self._places[name], value, self._types[name])
        return [*before, statement]

    def _spare_the_stack(self, statement: ast.stmt, free: list[str]) -> Block:
        """Works out first, in a free register, what would push something on to the stack."""
        value = head(statement)
        if not value or not free or isinstance(statement, ast.While | ast.For):
            return []
        crowded = any(_crowds(word, value, self._registers) for word in words_set_by(statement))
        operand = value if crowded else _crowding(value, self._registers)
        if not operand:
            return []
        first = assign(ast.Name(free[0]), operand)
        set_head(statement, replaced(value, operand, self._read(free[0])))
        return [
            *self._spare_the_stack(first, free),
            self._store(free[0], first.value),
            *self._spare_the_stack(statement, free[1:]),
        ]


def _crowds(word: ast.Subscript, value: ast.expr, registers: Container[str]) -> bool:
    """Whether finding the word would push the value for it on to the stack."""
    needs = effort(value, registers)
    if effort(word.slice, registers) != AT_HAND:
        return needs != AT_HAND
    return needs == ONE_LOAD and effort(word.value, registers) != AT_HAND


def _crowding(node: ast.expr, registers: Container[str]) -> ast.expr | None:
    """A right-hand operand that would push its left-hand one on to the stack."""
    first = can_be_first(node)
    match node, first:
        case ast.BinOp() | ast.Compare(), [left, right] if not has_call(right):
            if AT_HAND < effort(left, registers) <= effort(right, registers):
                return right
    return next(filter(None, (_crowding(each, registers) for each in first)), None)


def _share_out(lives: list[Life], registers: list[str], arriving: dict[str, str]) -> dict[str, list[Life]]:
    """Who has each register, and each place on the stack. The latter is named for its first tenant."""
    sets = []
    for _ in registers:
        sets.append(_busiest(lives))
        lives = [life for life in lives if life not in sets[-1]]

    def staying(order: list[list[Life]]) -> int:
        pairs = zip(registers, order, strict=True)
        return sum(arriving.get(place) in life.names for place, held in pairs for life in held)

    stack: list[list[Life]] = []
    for life in sorted(lives, key=lambda life: life.start):
        held = next((held for held in stack if held[-1].end < life.start), None)
        if held is None:
            stack.append(held := [])
        held.append(life)
    tenants = dict(zip(registers, max(sets, sets[::-1], key=staying), strict=True))
    return tenants | {held[0].names[0]: held for held in stack}


def _busiest(lives: list[Life]) -> list[Life]:
    """Those that do not overlap, and together save the most."""
    lives = sorted(lives, key=lambda life: life.end)
    ends = [life.end for life in lives]
    best: list[tuple[int, list[Life]]] = [(0, [])]
    for life in lives:
        saving, chosen = best[bisect_left(ends, life.start)]
        best.append(max(best[-1], (saving + life.saving, [*chosen, life]), key=lambda each: each[0]))
    return best[-1][1]
