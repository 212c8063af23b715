"""Works out constants, and puts the harder operand first. Viper then needs no stack for the other."""

import ast
import operator
from collections.abc import Callable, Container
from functools import reduce

from jetstick.build.viper.tree import (
    Block,
    cast_of,
    has_call,
    is_leaf,
    is_number,
    mapped,
    name_of,
    parts,
    rewrite_reads,
    statements,
)

_ARITHMETIC: dict[type, Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
}
_IN_ANY_ORDER = {ast.Mult: 1, ast.BitAnd: -1, ast.BitOr: 0, ast.BitXor: 0}  # and what changes nothing
_MIRRORED = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}
_LONGEST_PRODUCT = 7  # a shift by up to this is smaller as a multiplication
AT_HAND, ONE_LOAD, WORKED_OUT = range(3)
Term = tuple[int, ast.expr]  # with its sign


def effort(node: ast.expr, registers: Container[str]) -> int:
    while cast_of(node) and isinstance(node, ast.Call):
        node = node.args[0]
    if is_number(node) or name_of(node) in registers:
        return AT_HAND
    return ONE_LOAD if is_leaf(node) else WORKED_OUT


def order_operands(body: Block, registers: Container[str] = ()) -> None:
    for statement in statements(body):
        if isinstance(statement, ast.If | ast.While):
            statement.test = _cheaper_test(statement.test)
        rewrite_reads(statement, lambda value: tidy(value, registers))


def tidy(node: ast.expr, registers: Container[str] = ()) -> ast.expr:
    node = mapped(node, lambda each: tidy(each, registers))
    match node:
        case ast.BinOp(ast.Constant(int(left)), op, ast.Constant(int(right))):
            return ast.Constant(_ARITHMETIC[type(op)](left, right))
        case ast.UnaryOp(ast.USub() | ast.Invert() as op, ast.Constant(int(value))):
            return ast.Constant(-value if isinstance(op, ast.USub) else ~value)
        case ast.UnaryOp(ast.Invert(), value):  # for an ESP32, mpy-cross 1.29 loses b + c in `b + c & ~a`
            return tidy(ast.BinOp(value, ast.BitXor(), ast.Constant(-1)), registers)
        case ast.BinOp(value, ast.LShift() | ast.RShift(), ast.Constant(0)):
            return value
        case ast.BinOp(value, ast.LShift(), ast.Constant(int(bits))) if bits <= _LONGEST_PRODUCT:
            return tidy(ast.BinOp(value, ast.Mult(), ast.Constant(1 << bits)), registers)
        case ast.IfExp(test, yes, no):
            return ast.IfExp(_cheaper_test(test), yes, no)
        case ast.BinOp() | ast.Compare() if _order_matters(node):
            return node
        case ast.BinOp(_, ast.Add() | ast.Sub()):
            return summed(*terms(node), registers)
        case ast.BinOp(_, op) if type(op) in _IN_ANY_ORDER:
            return _chained(node, op, registers)
        case ast.Compare(left, [op], [right]) if effort(left, registers) < effort(right, registers):
            return ast.Compare(right, [_MIRRORED.get(type(op), type(op))()], [left])
    return node


def _order_matters(node: ast.expr) -> bool:
    """A call may change a word that is read beside it, or what another call finds."""
    if not has_call(node):
        return False
    touching = [
        part for part in parts(node) if isinstance(part, ast.Subscript | ast.Call) and not cast_of(part)
    ]
    call = next(part for part in touching if isinstance(part, ast.Call))
    return not set(touching) <= set(parts(call))


def terms(node: ast.expr, sign: int = 1) -> tuple[int, list[Term]]:
    """A sum's constant, and its other terms."""
    match node:
        case ast.Constant(int(value)):
            return sign * value, []
        case ast.UnaryOp(ast.USub(), inner):
            return terms(inner, -sign)
        case ast.BinOp(left, ast.Add() | ast.Sub() as op, right):
            first, some = terms(left, sign)
            second, more = terms(right, sign if isinstance(op, ast.Add) else -sign)
            return first + second, some + more
    return 0, [(sign, node)]


def summed(constant: int, others: list[Term], registers: Container[str] = ()) -> ast.expr:
    """The hardest term that is added comes first, and then the rest from the easiest."""
    added = [term for term in others if term[0] > 0]
    if added:
        first = max(added, key=lambda term: effort(term[1], registers))
        total, others = first[1], [term for term in others if term is not first]
        others += [(1 if constant > 0 else -1, ast.Constant(abs(constant)))] * bool(constant)
    else:
        total = ast.Constant(constant)
    for sign, term in sorted(others, key=lambda term: effort(term[1], registers)):
        total = ast.BinOp(total, ast.Add() if sign > 0 else ast.Sub(), term)
    return total


def _chained(node: ast.expr, op: ast.operator, registers: Container[str]) -> ast.expr:
    def links(part: ast.expr) -> list[ast.expr]:
        if isinstance(part, ast.BinOp) and type(part.op) is type(op):
            return links(part.left) + links(part.right)
        return [part]

    neutral = _IN_ANY_ORDER[type(op)]
    constant = reduce(
        _ARITHMETIC[type(op)], [ast.literal_eval(x) for x in links(node) if is_number(x)], neutral
    )
    *rest, first = sorted((x for x in links(node) if not is_number(x)), key=lambda x: effort(x, registers))
    rest = [ast.Constant(constant)] * (constant != neutral) + rest
    return reduce(lambda left, right: ast.BinOp(left, op, right), rest, first)


def _cheaper_test(test: ast.expr) -> ast.expr:
    """Viper turns a comparison into 0 or 1 and then tests that. These tests need no comparison."""
    match test:
        case ast.UnaryOp(ast.Not(), operand):
            return ast.UnaryOp(ast.Not(), _cheaper_test(operand))
        case ast.BoolOp(op, values):
            return ast.BoolOp(op, [_cheaper_test(value) for value in values])
        case ast.IfExp(inner, ast.Constant(1), ast.Constant(0)) | ast.Call(
            ast.Name("int"), [ast.Compare() as inner]
        ):
            return _cheaper_test(inner)
        case ast.Compare(left, [ast.Eq() | ast.NotEq() as op], [right]):
            differs = ast.BinOp(left, ast.BitXor(), right)
            return differs if isinstance(op, ast.NotEq) else ast.UnaryOp(ast.Not(), differs)
        case ast.Compare(left, [ast.Lt() | ast.GtE() as op], [ast.Constant(0)]):
            negative = ast.BinOp(left, ast.RShift(), ast.Constant(31))
            return negative if isinstance(op, ast.Lt) else ast.UnaryOp(ast.Not(), negative)
    return test
