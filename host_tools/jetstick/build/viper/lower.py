"""Puts loops and choices in the forms that viper compiles best."""

import ast
from itertools import count

from jetstick.build.inline import assign
from jetstick.build.viper.operands import tidy
from jetstick.build.viper.tree import (
    Block,
    can_be_first,
    cast,
    has_call,
    head,
    is_leaf,
    is_number,
    mapped,
    name_of,
    names_in,
    parts,
    replaced,
    rewrite_reads,
    rewritten_block,
    set_head,
    statements,
)


def plain_statements(body: Block) -> Block:
    """With no `for` over a range, no `+=` or `a = b = c`, and no truth value in a local."""
    numbers = count()

    def singly(statement: ast.stmt) -> Block:
        if not isinstance(statement, ast.Assign) or len(statement.targets) == 1:
            return _plain(statement)
        local = ast.Name(f"_a{next(numbers)}")
        return [*_plain(assign(local, statement.value)), *(assign(each, local) for each in statement.targets)]

    body = rewritten_block(body, singly)
    for statement in statements(body):
        rewrite_reads(statement, tidy)
    return body


def _plain(statement: ast.stmt) -> Block:
    match statement:
        case ast.For(target, ast.Call(ast.Name("range"), bounds), body):
            return _counted(target, [tidy(bound) for bound in bounds], body)
        case ast.AugAssign(target, op, value):
            load = (
                ast.Subscript(target.value, target.slice, ast.Load())
                if isinstance(target, ast.Subscript)
                else target
            )
            return [assign(target, ast.BinOp(load, op, value))]
        case ast.If(test, [ast.Pass()], [_, *_] as otherwise):
            return [ast.If(ast.UnaryOp(ast.Not(), test), otherwise, [])]
        case ast.Assign([ast.Tuple()]):
            raise ValueError(f"this would allocate a tuple: {ast.unparse(statement)}")
        case ast.Assign(
            _, ast.Compare() as value
        ):  # viper will not put this in a local that has held a number
            statement.value = cast("int", value)
        case ast.Assign(_, ast.Constant(bool(value))):
            statement.value = ast.Constant(int(value))
        case ast.Assign(_, value) if _is_truth(value):
            statement.value = ast.IfExp(value, ast.Constant(1), ast.Constant(0))
    return [statement]


def _counted(counter: ast.expr, bounds: list[ast.expr], body: Block) -> Block:
    """A `while` is smaller and quicker than viper's own loop over a range."""
    if any(isinstance(statement, ast.Continue) for statement in statements(body)):
        raise ValueError("a viper loop over a range cannot use `continue`")
    start, stop, step = ([ast.Constant(0)] * (len(bounds) == 1) + bounds + [ast.Constant(1)])[:3]
    known = is_number(start) and is_number(stop)
    if known and (ast.literal_eval(stop) - ast.literal_eval(start)) % ast.literal_eval(step):
        raise ValueError("a viper loop's range must be a whole number of steps")
    test = ast.Compare(counter, [ast.NotEq() if known else ast.Lt()], [stop])
    onward = assign(counter, ast.BinOp(counter, ast.Add(), step))
    return [assign(counter, start), ast.While(test, [*body, onward], [])]


def _is_truth(value: ast.expr) -> bool:
    match value:
        case ast.IfExp(_, yes, no):
            return _is_truth(yes) and _is_truth(no)
        case ast.BoolOp(_, values):
            return any(map(_is_truth, values))
    return isinstance(value, ast.Compare) or (
        isinstance(value, ast.UnaryOp) and isinstance(value.op, ast.Not)
    )


def choices_as_statements(body: Block) -> Block:
    """`x = a if a < b else b` becomes `x = a` and `if not x < b: x = b`, which is half the size."""
    numbers = count()

    def lowered(statement: ast.stmt) -> Block:
        match statement:
            case ast.Assign([ast.Name(name)], ast.IfExp() as choice):
                return rewritten_block(_chosen(name, choice), lowered)
        value = None if isinstance(statement, ast.While) else head(statement)
        if not value or not (inner := _first_choice(value)):
            return [statement]
        local = ast.Name(f"_c{next(numbers)}")
        set_head(statement, replaced(value, inner, local))
        return [*lowered(assign(local, inner)), *lowered(statement)]

    return rewritten_block(body, lowered)


def _first_choice(node: ast.expr) -> ast.IfExp | None:
    if isinstance(node, ast.IfExp) and not has_call(node):
        return node
    return next(filter(None, map(_first_choice, can_be_first(node))), None)


def _chosen(name: str, choice: ast.IfExp) -> Block:
    """One of the two values is taken first, if it is at hand; then only the other needs a branch."""
    target, test = ast.Name(name), choice.test
    ways = [(choice.body, ast.UnaryOp(ast.Not(), test), choice.orelse), (choice.orelse, test, choice.body)]
    for first, unless, other in ways:
        if name_of(first) == name:
            return [ast.If(unless, [assign(target, other)], [])]
    if name not in names_in(choice) and not has_call(choice):
        tested = {ast.dump(part) for part in parts(test) if is_leaf(part)}
        for first, unless, other in sorted(ways, key=lambda way: not name_of(way[0]).startswith("_")):
            if ast.dump(first) in tested and not is_number(first):
                unless, other = (_alike_replaced(each, ast.dump(first), target) for each in (unless, other))
                return [assign(target, first), ast.If(unless, [assign(target, other)], [])]
        for first, unless, other in ways:
            if is_number(first) or name_of(first):
                return [assign(target, first), ast.If(unless, [assign(target, other)], [])]
    return [ast.If(test, [assign(target, choice.body)], [assign(target, choice.orelse)])]


def _alike_replaced(node: ast.expr, dumped: str, new: ast.expr) -> ast.expr:
    if is_leaf(node) and ast.dump(node) == dumped:
        return new
    return mapped(node, lambda each: _alike_replaced(each, dumped, new))
