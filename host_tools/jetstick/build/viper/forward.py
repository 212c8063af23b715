"""Does away with a local that is set once, where its value can be written in for no more bytes."""

import ast
from collections import Counter
from collections.abc import Container
from functools import partial

from jetstick.build.viper.operands import terms, tidy
from jetstick.build.viper.tree import (
    Block,
    blocks_of,
    has_call,
    is_number,
    mapped,
    name_of,
    names_in,
    parts,
    read_by,
    rewrite_reads,
    statements,
    stored_by,
    words_set_by,
)


def forward_values(function: ast.FunctionDef, arrays: Container[str]) -> None:
    everything = list(statements(function.body))
    stores = Counter(
        [x.arg for x in function.args.args] + [x for each in everything for x in stored_by(each)]
    )
    uses = Counter(name for statement in everything for name in _names_read(statement))

    def in_block(block: Block) -> None:
        for at in reversed(range(len(block))):
            for inner in blocks_of(block[at]):
                in_block(inner)
            match block[at]:
                case ast.Assign([ast.Name(name)], value) if stores[name] == 1 and not has_call(value):
                    users = _users(name, value, uses[name], block[at + 1 :], arrays)
                    if users and _is_cheap(name, value, uses[name], users):
                        for user in users:
                            rewrite_reads(user, partial(_written_in, name, value))
                        uses.update(names_in(value) * (uses[name] - 1))
                        del block[at]

    in_block(function.body)


def _names_read(statement: ast.stmt) -> list[str]:
    return [name for each in read_by(statement) for name in names_in(each)]


def _is_cheap(name: str, value: ast.expr, uses: int, users: Block) -> bool:
    match value:
        case ast.IfExp(_, yes, no) if not (is_number(yes) and is_number(no)):
            return False  # it is smaller as a statement of its own
        case ast.BinOp(ast.Name(), ast.Add(), ast.Constant()):  # in an index, the constant joins another
            words = [
                x
                for user in users
                for each in read_by(user)
                for x in parts(each)
                if isinstance(x, ast.Subscript)
            ]
            uses -= sum(name_of(term) == name for word in words for _, term in terms(word.slice)[1])
    return isinstance(value, ast.Name | ast.Constant) or uses <= 1


def _users(name: str, value: ast.expr, uses: int, later: Block, arrays: Container[str]) -> Block:
    """The statements that read the local. None, unless the value is still the same at every one."""
    needs = set(names_in(value))
    words = [part for part in parts(value) if isinstance(part, ast.Subscript)]
    if any(name_of(word.value) not in arrays for word in words):
        return []

    def changes_it(statement: ast.stmt) -> bool:
        written = (_may_be_one(mine, other) for mine in words for other in words_set_by(statement))
        return not needs.isdisjoint(stored_by(statement)) or any(written)

    def calls(statement: ast.stmt) -> bool:
        return bool(words) and any(map(has_call, read_by(statement)))

    users: Block = []
    for statement in statements(later):
        if isinstance(statement, ast.While | ast.For):
            inside = list(statements([statement]))
            slow = not isinstance(value, ast.Name | ast.Constant)  # it would be worked out each time round
            if any(name in _names_read(each) for each in inside) and (slow or any(map(changes_it, inside))):
                break
        if calls(statement):
            break
        if found := _names_read(statement).count(name):
            users.append(statement)
            uses -= found
        if not uses or changes_it(statement):
            break
    return [] if uses else users


def _may_be_one(word: ast.Subscript, other: ast.Subscript) -> bool:
    """Two places in an array are known to differ only if they differ by a constant."""
    if name_of(word.value) != name_of(other.value):
        return False
    (offset, varying), (other_offset, other_varying) = terms(word.slice), terms(other.slice)
    texts = [[(sign, ast.unparse(term)) for sign, term in each] for each in (varying, other_varying)]
    return offset == other_offset or texts[0] != texts[1]


def _written_in(name: str, value: ast.expr, node: ast.expr) -> ast.expr:
    def put(part: ast.expr) -> ast.expr:
        return value if name_of(part) == name else mapped(part, put)

    return tidy(put(node))
