"""Writes the firmware's `@inline` functions into the places that call them."""

import ast
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count
from typing import TypeVar, cast

Node = TypeVar("Node", bound=ast.AST)


def rewritten(node: Node, names: Mapping[str, ast.expr]) -> Node:
    """A copy of a tree, with these expressions in place of these names."""
    if isinstance(node, ast.Name):
        found = names.get(node.id, node)
        return ast.Name(found.id, node.ctx) if isinstance(found, ast.Name) else rewritten(found, {})  # type: ignore[return-value]
    if not node._fields or isinstance(node, ast.Constant):
        return node
    copy = type(node).__new__(type(node))
    for field, value in vars(node).items():
        if type(value) is list:
            value = [rewritten(item, names) if isinstance(item, ast.AST) else item for item in value]
        setattr(copy, field, rewritten(value, names) if isinstance(value, ast.AST) else value)
    return copy


def assign(target: ast.expr, value: ast.expr) -> ast.Assign:
    return ast.Assign([target], value, lineno=0)


def _names(nodes: Sequence[ast.AST], context: type) -> Iterator[str]:
    for node in nodes:
        yield from (x.id for x in ast.walk(node) if isinstance(x, ast.Name) and isinstance(x.ctx, context))


@lru_cache(maxsize=1024)
def _locals(function: ast.FunctionDef) -> tuple[dict[str, None], Counter[str]]:
    """The names that it stores, in order, and how often it loads each name."""
    return dict.fromkeys(_names(function.body, ast.Store)), Counter(_names(function.body, ast.Load))


def _returns(node: ast.stmt) -> bool:
    inner = (*getattr(node, "body", ()), *getattr(node, "orelse", ()))
    return isinstance(node, ast.Return) or any(map(_returns, inner))


def _ending_in(body: list[ast.stmt], target: ast.expr | None) -> list[ast.stmt]:
    """The body with each `return` as an assignment, and with what follows an early one under `else`."""
    for at, node in enumerate(body):
        if isinstance(node, ast.Return):
            return body[:at] + ([assign(rewritten(target, {}), node.value)] if target and node.value else [])
        if _returns(node):
            if not isinstance(node, ast.If):
                raise ValueError("an inline function cannot return from within a loop")
            yes, no = (
                _ending_in([rewritten(part, {}) for part in arm + body[at + 1 :]], target)
                for arm in (node.body, node.orelse)
            )
            return [*body[:at], ast.If(node.test, yes or [ast.Pass()], no)]
    return body


class Inliner:
    """An inline function's locals become numbered ones, new for each call."""

    def __init__(self, functions: Mapping[str, ast.FunctionDef]) -> None:
        self._functions = functions
        self._numbers = count()

    def block(self, body: list[ast.stmt]) -> list[ast.stmt]:
        result: list[ast.stmt] = []
        for node in body:
            self._statement(node, result)
        return result

    def _statement(self, node: ast.stmt, out: list[ast.stmt]) -> None:
        match node:
            case ast.Expr(ast.Call(ast.Name(name)) as call) if name in self._functions:
                self._call(call, None, out)
                return
            case ast.Assign([target], ast.Call(ast.Name(name)) as call) if name in self._functions:
                self._call(call, target, out)
                return
        for field, value in ast.iter_fields(node):
            if isinstance(value, ast.expr):
                setattr(node, field, self._expression(value, None if isinstance(node, ast.While) else out))
            elif isinstance(value, list) and value and isinstance(value[0], ast.stmt):
                setattr(node, field, self.block(value))
            elif isinstance(value, list):
                setattr(node, field, [self._expression(item, out) for item in value])
        out.append(node)

    def _expression(self, node: Node, out: list[ast.stmt] | None) -> Node | ast.expr:
        """Statements that must come first go to `out`, which is None where there can be none."""
        match node:
            case ast.Name() | ast.Constant():
                return node
            case ast.Call(ast.Name(name)) if name in self._functions:
                return self._value_of(node, out)
            case ast.BoolOp(op, [first, *rest]):
                return ast.BoolOp(
                    op, [self._expression(first, out), *(self._expression(x, None) for x in rest)]
                )
            case ast.IfExp(test, yes, no):
                return ast.IfExp(self._expression(test, out), *(self._expression(x, None) for x in (yes, no)))
        for field, value in ast.iter_fields(node):
            if isinstance(value, ast.expr):
                setattr(node, field, self._expression(value, out))
            elif isinstance(value, list):
                setattr(
                    node, field, [self._expression(x, out) if isinstance(x, ast.AST) else x for x in value]
                )
        return node

    def _value_of(self, call: ast.Call, out: list[ast.stmt] | None) -> ast.expr:
        function = self._functions[cast(ast.Name, call.func).id]
        match function.body:
            case [ast.Return(ast.expr() as value)]:
                return self._expression(rewritten(value, self._arguments(function, call, out)), out)
        if out is None:
            raise ValueError(f"{function.name}() has several statements, so it needs a line of its own here")
        result = self._new_local()
        self._call(call, ast.Name(result.id, ast.Store()), out)
        return result

    def _call(self, call: ast.Call, target: ast.expr | None, out: list[ast.stmt]) -> None:
        function = self._functions[cast(ast.Name, call.func).id]
        names = self._arguments(function, call, out)
        for name in _locals(function)[0]:
            if name not in names:
                names[name] = self._new_local()
        out += self.block(_ending_in([rewritten(node, names) for node in function.body], target))

    def _arguments(
        self, function: ast.FunctionDef, call: ast.Call, out: list[ast.stmt] | None
    ) -> dict[str, ast.expr]:
        """An argument is written in as it stands if that costs no more, and changes no result."""
        names: dict[str, ast.expr] = {}
        stored, loaded = _locals(function)
        one_line = len(function.body) == 1 and isinstance(function.body[0], ast.Return)
        for parameter, argument in zip(function.args.args, call.args, strict=True):
            name, value = parameter.arg, self._expression(argument, out)
            fixed = isinstance(value, ast.Name) or not any(_names([value], ast.Load))
            if out is None or (fixed and name not in stored) or (one_line and loaded[name] == 1):
                names[name] = value
            else:
                names[name] = local = self._new_local()
                out.append(assign(ast.Name(local.id, ast.Store()), value))
        return names

    def _new_local(self) -> ast.Name:
        return ast.Name(f"_{next(self._numbers)}", ast.Load())
