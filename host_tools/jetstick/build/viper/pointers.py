"""Works out an address once, where several words near it are used.

Viper compiles `s[100 + jet]` afresh each time. After `_p0 = ptr32(int(s) + jet * 4 + 400)`, it is
`_p0[0]`: a third of the size, and quicker.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from typing import NamedTuple

from jetstick.build.inline import assign
from jetstick.build.viper.operands import Term, summed, terms
from jetstick.build.viper.tree import (
    POINTERS,
    Block,
    blocks_of,
    cast,
    name_of,
    names_in,
    parts,
    read_by,
    statements,
    stored_by,
    words_set_by,
)


class Costs(NamedTuple):
    """Bytes of machine code, as measured on mpy-cross's output. Each pair is for a load, then a store."""

    reach: int  # the words that one instruction can get to from a pointer
    saved_far: tuple[int, int]  # on a constant index beyond that
    saved_varying: tuple[int, int]
    fixed_pointer: int
    varying_pointer: int


THUMB, XTENSA = Costs(32, (5, 12), (10, 18), 12, 18), Costs(256, (5, 11), (11, 17), 18, 26)


class _Use(NamedTuple):
    offset: int
    statement: int
    word: ast.Subscript
    is_store: bool


class _Run(NamedTuple):
    """Uses of one array at one varying index, in statements that leave that index as it is."""

    array: str
    varying: list[Term]
    uses: list[_Use]


def share_pointers(body: Block, arrays: Mapping[str, str], costs: Costs) -> Block:
    """`arrays` gives the type of each parameter that is a pointer."""
    numbers = count()

    def in_block(block: Block) -> Block:
        before: dict[int, Block] = defaultdict(list)
        for array, varying, uses in _runs(block, arrays):
            for near in _worth_a_pointer(uses, bool(varying), costs):
                pointer, width = ast.Name(f"_p{next(numbers)}"), POINTERS[arrays[array]]
                first = near[0].offset if near[0].offset < 0 or near[-1].offset >= costs.reach else 0
                moving = ast.BinOp(summed(0, varying), ast.Mult(), ast.Constant(width))
                address = summed(first * width, [(1, moving), (1, cast("int", ast.Name(array)))])
                before[min(use.statement for use in near)].append(
                    assign(pointer, cast(arrays[array], address))
                )
                for offset, _, word, _ in near:
                    word.value, word.slice = pointer, ast.Constant(offset - first)
        for statement in block:
            for inner in blocks_of(statement):
                inner[:] = in_block(inner)
        return [each for number, statement in enumerate(block) for each in (*before[number], statement)]

    return in_block(ast.parse(ast.unparse(ast.Module(body, []))).body)  # in which no node is shared


def _runs(block: Block, arrays: Mapping[str, str]) -> Iterator[_Run]:
    runs: dict[tuple[str, ...], _Run] = {}
    needs: dict[tuple[str, ...], set[str]] = {}
    for number, outer in enumerate(block):
        inside = list(statements([outer]))
        stored = {name for statement in inside for name in stored_by(statement)}
        for key in [key for key in runs if needs[key] & stored]:
            yield runs.pop(key)
        for statement in inside:
            for word in (part for each in read_by(statement) for part in parts(each)):
                if not isinstance(word, ast.Subscript) or name_of(word.value) not in arrays:
                    continue
                (offset, varying), names = terms(word.slice), set(names_in(word))
                if names & stored or any(isinstance(x, ast.Subscript | ast.Call) for x in parts(word.slice)):
                    continue
                key = name_of(word.value), *sorted(f"{sign} {ast.unparse(term)}" for sign, term in varying)
                needs[key] = names
                run = runs.setdefault(key, _Run(key[0], varying, []))
                run.uses.append(_Use(offset, number, word, word in words_set_by(statement)))
    yield from runs.values()


def _worth_a_pointer(uses: list[_Use], varying: bool, costs: Costs) -> Iterator[list[_Use]]:
    """Groups that one pointer reaches, the best first."""
    saved = costs.saved_varying if varying else costs.saved_far
    left = sorted((use for use in uses if varying or use.offset >= costs.reach), key=lambda use: use.offset)

    def saving(group: list[_Use]) -> int:
        return sum(saved[use.is_store] for use in group)

    while left:
        starts = sorted({use.offset for use in left})
        best = max(([use for use in left if 0 <= use.offset - at < costs.reach] for at in starts), key=saving)
        if saving(best) <= (costs.varying_pointer if varying else costs.fixed_pointer):
            return
        yield best
        left = [use for use in left if not 0 <= use.offset - best[0].offset < costs.reach]
