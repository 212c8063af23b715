"""Rewrites the firmware's source into what mpy-cross compiles.

Viper pays for every name that it looks up and every function that it calls, so layout.py's values
are written in as literals and `@inline` functions are expanded. Nothing here changes a result.
"""

import ast
import copy
from collections.abc import Mapping

HOST_ONLY = ("layout", "viper", "fixed")  # modules that leave nothing behind


def expand(sources: Mapping[str, str], values: Mapping[str, object], arch: str | None) -> dict[str, str]:
    """Takes and returns {module: source}. With no `arch`, viper functions become plain Python."""
    trees = {
        name: _with_literals(ast.parse(text), values) for name, text in sources.items() if name != "layout"
    }
    inlines = {
        module: {
            node.name: node
            for node in tree.body
            if _marked(node, "inline") and isinstance(node, ast.FunctionDef)
        }
        for module, tree in trees.items()
    }
    everywhere = {name: node for functions in inlines.values() for name, node in functions.items()}
    if len(everywhere) != sum(map(len, inlines.values())):
        raise ValueError("two inline functions have one name")
    expanded = {}
    for module, tree in trees.items():
        if module in HOST_ONLY:
            continue
        tree.body = [node for node in tree.body if _survives(node, everywhere)]
        tree = _Unpair().visit(_Inliner(everywhere).visit(tree))
        for node in tree.body:
            if isinstance(node, ast.FunctionDef) and _marked(node, "micropython.viper"):
                _fit_to_arch(node, arch)
        expanded[module] = ast.unparse(ast.fix_missing_locations(tree))
    return expanded


def _marked(node: ast.stmt, decorator: str) -> bool:
    return decorator in map(ast.unparse, getattr(node, "decorator_list", ()))


def _survives(node: ast.stmt, inlines: Mapping[str, object]) -> bool:
    if isinstance(node, ast.ImportFrom) and node.level:
        node.names = [alias for alias in node.names if alias.name not in inlines]
        return bool(node.names) and node.module not in HOST_ONLY
    return not _marked(node, "inline")


class _Substitute(ast.NodeTransformer):
    def __init__(self, names: Mapping[str, ast.expr]) -> None:
        self.names = names

    def visit_Name(self, node: ast.Name) -> ast.expr:
        found = copy.deepcopy(self.names.get(node.id, node))
        if isinstance(found, ast.Name):
            found.ctx = node.ctx
        return found


def _with_literals(tree: ast.Module, values: Mapping[str, object]) -> ast.Module:
    """Writes in layout.py's values, and the module's own `NAME = const(...)`."""
    names: dict[str, ast.expr] = {
        name: ast.Constant(value) for name, value in values.items() if isinstance(value, int | bytes | str)
    }
    body = []
    for node in tree.body:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                names[name] = _Substitute(names).visit(value)
            case _:
                body.append(node)
    tree.body = [_Substitute(names).visit(node) for node in body]
    return tree


def _statements(function: ast.FunctionDef) -> list[ast.stmt]:
    return copy.deepcopy(function.body[1:] if ast.get_docstring(function) else function.body)


class _Inliner(ast.NodeTransformer):
    def __init__(self, inlines: Mapping[str, ast.FunctionDef]) -> None:
        self.inlines = inlines

    def visit_Call(self, node: ast.Call) -> ast.AST:
        function = self.inlines.get(ast.unparse(node.func))
        if not function:
            return self.generic_visit(node)
        match _statements(function):
            case [ast.Return(ast.expr() as value)]:
                names = dict(zip((arg.arg for arg in function.args.args), node.args, strict=True))
                return self.visit(_Substitute(names).visit(value))  # type: ignore[no-any-return]
        raise ValueError(f"{function.name}() must be the whole right-hand side of an assignment")

    def visit_Assign(self, node: ast.Assign) -> ast.AST | list[ast.stmt]:
        call = node.value
        function = self.inlines.get(ast.unparse(call.func)) if isinstance(call, ast.Call) else None
        if not (isinstance(call, ast.Call) and function):
            return self.generic_visit(node)
        *body, last = _statements(function)
        inner = [part for statement in body for part in ast.walk(statement)]
        if not (isinstance(last, ast.Return) and last.value) or any(isinstance(x, ast.Return) for x in inner):
            raise ValueError(f"{function.name}() must have one return, at its end")
        stored = {x.id for x in inner if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
        names: dict[str, ast.expr] = {name: ast.Name(f"{function.name}_{name}") for name in stored}
        arguments: list[ast.stmt] = []
        for parameter, argument in zip(function.args.args, call.args, strict=True):
            if parameter.arg in stored or not isinstance(argument, ast.Name | ast.Constant):
                names[parameter.arg] = ast.Name(f"{function.name}_{parameter.arg}")
                arguments.append(
                    ast.Assign([ast.Name(f"{function.name}_{parameter.arg}", ast.Store())], argument)
                )
            else:
                names[parameter.arg] = argument
        rename = _Substitute(names).visit
        block = ast.Module([*arguments, *map(rename, body), ast.Assign(node.targets, rename(last.value))], [])
        self.generic_visit(block)
        return block.body


class _Unpair(ast.NodeTransformer):
    """`a, b = c, d` would allocate a tuple. It becomes two statements, unless their order could matter."""

    def visit_Assign(self, node: ast.Assign) -> ast.AST | list[ast.Assign]:
        match node:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
                read = {
                    ast.unparse(part)
                    for value in values
                    for part in ast.walk(value)
                    if isinstance(part, ast.expr)
                }
                if read.isdisjoint(map(ast.unparse, targets)):
                    return [
                        ast.Assign([target], value) for target, value in zip(targets, values, strict=True)
                    ]
        return node


def _fit_to_arch(function: ast.FunctionDef, arch: str | None) -> None:
    words = set()
    for parameter in function.args.args:
        annotation = ast.unparse(parameter.annotation) if parameter.annotation else ""
        if arch is None or not annotation.isidentifier():  # viper takes the rest as objects
            parameter.annotation = None
        elif annotation == "text8":
            parameter.annotation = ast.Name("ptr8")
        elif annotation == "ptr32":
            words.add(parameter.arg)
    if arch is None or ast.unparse(function.returns or ast.Constant(None)) == "None":
        function.returns = None  # viper takes only a type's name here
    if arch is None:
        function.decorator_list = []
    else:
        _ForViper(words, sign_extend=arch == "x64").generic_visit(function)


class _ForViper(ast.NodeTransformer):
    """On a 64-bit machine viper loads a ptr32 word without its sign, so there each load is sign-extended."""

    def __init__(self, words: set[str], sign_extend: bool) -> None:
        self.words, self.sign_extend = words, sign_extend

    def visit_If(self, node: ast.If | ast.While | ast.IfExp) -> ast.AST:
        node.test = _cheaper_test(node.test)
        return self.generic_visit(node)

    visit_While = visit_IfExp = visit_If

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        load = copy.deepcopy(node.target)
        load.ctx = ast.Load()
        return self.generic_visit(ast.Assign([node.target], ast.BinOp(load, node.op, node.value)))

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        if self.sign_extend and isinstance(node.ctx, ast.Load) and ast.unparse(node.value) in self.words:
            return ast.BinOp(ast.BinOp(node, ast.LShift(), ast.Constant(32)), ast.RShift(), ast.Constant(32))
        return node


def _cheaper_test(test: ast.expr) -> ast.expr:
    """Viper turns a comparison into 0 or 1 and then tests that. These tests need no comparison."""
    match test:
        case ast.BoolOp(op, values):
            return ast.BoolOp(op, [_cheaper_test(value) for value in values])
        case ast.Compare(left, [ast.Eq() | ast.NotEq() as op], [right]):
            differs = left if ast.unparse(right) == "0" else ast.BinOp(left, ast.BitXor(), right)
            return differs if isinstance(op, ast.NotEq) else ast.UnaryOp(ast.Not(), differs)
        case ast.Compare(left, [ast.Lt() | ast.GtE() as op], [ast.Constant(0)]):
            negative = ast.BinOp(left, ast.RShift(), ast.Constant(31))
            return negative if isinstance(op, ast.Lt) else ast.UnaryOp(ast.Not(), negative)
    return test
