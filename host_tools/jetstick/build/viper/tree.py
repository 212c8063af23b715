"""Looking at, and rebuilding, the expressions and statements of a viper function."""

import ast
from collections.abc import Callable, Iterator
from typing import TypeGuard

POINTERS = {"ptr8": 1, "ptr16": 2, "ptr32": 4}  # and the bytes of an item
Block = list[ast.stmt]
Rewrite = Callable[[ast.expr], ast.expr]


def name_of(node: ast.AST | None) -> str:
    return node.id if isinstance(node, ast.Name) else ""


def is_number(node: ast.expr) -> TypeGuard[ast.Constant]:
    return isinstance(node, ast.Constant) and isinstance(node.value, int)


def cast(kind: str, value: ast.expr) -> ast.expr:
    """Which costs nothing, unless the value is an object."""
    return ast.Call(ast.Name(kind), [value], [])


def cast_of(node: ast.AST) -> str:
    kind = name_of(node.func) if isinstance(node, ast.Call) else ""
    return kind if kind == "int" or kind in POINTERS else ""


def operands(node: ast.expr) -> list[ast.expr]:
    """In the order in which they are worked out."""
    match node:
        case ast.Name() | ast.Constant():
            return []
        case ast.BinOp(left, _, right) | ast.Subscript(left, right) | ast.Compare(left, _, [right]):
            return [left, right]
        case ast.UnaryOp(_, inner) | ast.Attribute(inner):
            return [inner]
        case ast.Call(function, arguments, []):
            return [function, *arguments]
        case ast.BoolOp(_, values):
            return values
        case ast.IfExp(test, yes, no):
            return [test, yes, no]
    raise ValueError(f"the build cannot put this in a viper function: {ast.unparse(node)}")


def with_operands(node: ast.expr, new: list[ast.expr]) -> ast.expr:
    match node:
        case ast.BinOp(_, op, _):
            return ast.BinOp(new[0], op, new[1])
        case ast.Subscript(_, _, context):
            return ast.Subscript(new[0], new[1], context)
        case ast.Compare(_, ops, _):
            return ast.Compare(new[0], ops, new[1:])
        case ast.UnaryOp(op, _):
            return ast.UnaryOp(op, new[0])
        case ast.Attribute(_, name):
            return ast.Attribute(new[0], name)
        case ast.Call():
            return ast.Call(new[0], new[1:], [])
        case ast.BoolOp(op, _):
            return ast.BoolOp(op, new)
        case ast.IfExp():
            return ast.IfExp(*new)
    return node


def mapped(node: ast.expr, rewrite: Rewrite) -> ast.expr:
    """With each operand rewritten."""
    return with_operands(node, [rewrite(each) for each in operands(node)])


def replaced(node: ast.expr, old: ast.expr, new: ast.expr) -> ast.expr:
    return new if node is old else mapped(node, lambda each: replaced(each, old, new))


def parts(node: ast.expr) -> list[ast.expr]:
    """The expression, and all that is in it."""
    found = [node]
    for each in found:
        found += operands(each)
    return found


def names_in(node: ast.expr) -> list[str]:
    return [part.id for part in parts(node) if isinstance(part, ast.Name)]


def has_call(node: ast.expr) -> bool:
    """Of a function, which may write any array."""
    return any(isinstance(part, ast.Call) and not cast_of(part) for part in parts(node))


def is_leaf(node: ast.expr) -> bool:
    """Whether one load fetches it."""
    if isinstance(node, ast.Subscript):
        return is_number(node.slice)
    return isinstance(node, ast.Name | ast.Constant)


def can_be_first(node: ast.expr) -> list[ast.expr]:
    """The operands that are always worked out, and before any call is made."""
    always = operands(node)[: 1 if isinstance(node, ast.BoolOp | ast.IfExp) else None]
    return always[: next((at + 1 for at, each in enumerate(always) if has_call(each)), None)]


def statements(block: Block) -> Iterator[ast.stmt]:
    """In the order of the text, with those inside others."""
    for statement in block:
        yield statement
        for inner in blocks_of(statement):
            yield from statements(inner)


def blocks_of(statement: ast.stmt) -> list[Block]:
    return [statement.body, statement.orelse] if isinstance(statement, ast.If | ast.While | ast.For) else []


def stored_by(statement: ast.stmt) -> list[str]:
    """The locals that it sets, apart from those that its blocks set."""
    targets = statement.targets if isinstance(statement, ast.Assign) else [getattr(statement, "target", None)]
    return [target.id for target in targets if isinstance(target, ast.Name)]


def head(statement: ast.stmt) -> ast.expr | None:
    """What it works out first."""
    value: ast.expr | None = getattr(statement, _head_field(statement), None)
    return value


def set_head(statement: ast.stmt, value: ast.expr) -> None:
    setattr(statement, _head_field(statement), value)


def _head_field(statement: ast.stmt) -> str:
    if isinstance(statement, ast.If | ast.While):
        return "test"
    return "iter" if isinstance(statement, ast.For) else "value"


def words_set_by(statement: ast.stmt) -> list[ast.Subscript]:
    return [each for each in getattr(statement, "targets", ()) if isinstance(each, ast.Subscript)]


def read_by(statement: ast.stmt) -> list[ast.expr]:
    """Its own expressions, with the places in arrays that it sets."""
    return [*filter(None, [head(statement)]), *words_set_by(statement)]


def rewrite_reads(statement: ast.stmt, rewrite: Rewrite) -> None:
    if value := head(statement):
        set_head(statement, rewrite(value))
    if isinstance(statement, ast.Assign):
        statement.targets = [mapped(each, rewrite) for each in statement.targets]


def rewritten_block(block: Block, rewrite: Callable[[ast.stmt], Block]) -> Block:
    """Each statement, after the blocks in it, gives way to what `rewrite` returns."""
    result: Block = []
    for statement in block:
        for inner in blocks_of(statement):
            inner[:] = rewritten_block(inner, rewrite) or [ast.Pass()] * bool(inner)
        result += rewrite(statement)
    return result
