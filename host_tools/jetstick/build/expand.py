"""Rewrites the firmware's source into what mpy-cross compiles.

Viper pays for every name that it looks up and every function that it calls, so the layout's values are
written in as literals and `@inline` functions are expanded. Nothing here changes a result.
Modules are named by their paths within the package, as in "sense/stick" and "boards/__init__".
"""

import ast
import posixpath
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from jetstick.build.inline import Inliner, assign, rewritten
from jetstick.build.viper import fit_to_arch
from jetstick.errors import InputError

_HOST_ONLY = ("layout", "viper")


def expand(sources: Mapping[str, str], values: Mapping[str, object], arch: str | None) -> dict[str, str]:
    """Takes and returns {module: source}, less the modules that leave nothing behind."""
    literals: dict[str, ast.expr] = {
        name: ast.parse(repr(value), mode="eval").body
        for name, value in values.items()
        if isinstance(value, int | bytes | str | range | tuple)
    }
    trees = {
        name: _with_literals(ast.parse(text, f"{name}.py"), literals)
        for name, text in sources.items()
        if name.split("/")[0] not in _HOST_ONLY
    }
    inlines = {
        f"{module}:{node.name}": node
        for module, tree in trees.items()
        for node in tree.body
        if isinstance(node, ast.FunctionDef) and _marked(node, "inline")
    }
    for module, tree in trees.items():
        _name_inline_calls(module, tree, inlines)
        tree.body = [node for node in tree.body if not _marked(node, "inline")]
    homes = {
        node.name: module
        for module, tree in trees.items()
        for node in tree.body
        if isinstance(node, ast.FunctionDef) and _marked(node, "micropython.viper")
    }
    kept = {module for module, tree in trees.items() if not all(map(_is_import, tree.body))}
    expanded = {}
    for module in sorted(kept):
        tree = trees[module]
        tree.body = [
            node for node in tree.body if _survives(module, node, {*inlines, *(trees.keys() - kept)})
        ]
        try:
            tree = _Unpair().visit(ast.Module(Inliner(inlines).block(tree.body), []))
            tree.body[:0] = _imports_for_calls(module, tree, homes)
            expanded[module] = _fitted(ast.unparse(tree), arch)
        except ValueError as error:
            raise InputError(f"{module}.py: {error}") from None
    return expanded


@lru_cache(maxsize=256)
def _fitted(source: str, arch: str | None) -> str:
    tree = ast.parse(source)
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and _marked(node, "micropython.viper"):
            fit_to_arch(node, arch)
    source = ast.unparse(tree)
    if "micropython." in source.replace("@micropython.viper", ""):  # which only the compiler reads
        return source
    return source.replace("import micropython\n", "")


def _marked(node: ast.stmt, decorator: str) -> bool:
    return decorator in map(ast.unparse, getattr(node, "decorator_list", ()))


def _is_import(node: ast.stmt) -> bool:
    return isinstance(node, ast.Import | ast.ImportFrom)


def source_of(module: str, node: ast.ImportFrom) -> str:
    """The module or folder that a relative import takes its names from."""
    return posixpath.normpath(posixpath.join(module, *[".."] * node.level, *(node.module or "").split(".")))


def _with_literals(tree: ast.Module, literals: Mapping[str, ast.expr]) -> ast.Module:
    """Writes in the layout's values and the module's own `NAME = const(...)`, and drops the docstrings."""
    names, body = dict(literals), []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            node.body = node.body[1:] or ([] if node is tree else [ast.Pass()])
    for node in tree.body:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [value])):
                names[name] = rewritten(value, names)
            case ast.If(ast.Name("TYPE_CHECKING")) | ast.ImportFrom("micropython", [ast.alias("const")]):
                pass
            case _:
                body.append(node)
    return rewritten(ast.Module(body, []), names)


def _name_inline_calls(module: str, tree: ast.Module, inlines: Mapping[str, object]) -> None:
    """Gives each call of an inline function that function's full name, so that it can go to any module."""
    origins = {
        alias.asname or alias.name: (source_of(module, node), alias.name)
        for node in tree.body
        if isinstance(node, ast.ImportFrom) and node.level
        for alias in node.names
    }
    for call in ast.walk(tree):
        match call:
            case ast.Call(ast.Name(name)):
                full_name = ":".join(origins.get(name, (module, name)))
            case ast.Call(ast.Attribute(ast.Name(owner), name)) if owner in origins:
                full_name = f"{'/'.join(origins[owner])}:{name}"
            case _:
                continue
        if full_name in inlines:
            call.func = ast.Name(full_name, ast.Load())


def _imports_for_calls(module: str, tree: ast.Module, homes: Mapping[str, str]) -> list[ast.stmt]:
    """Of the viper functions that inline ones from other modules have brought calls of."""
    nodes = list(ast.walk(tree))
    known = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.alias)}
    known |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    called = {
        node.func.id for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
    }
    return [
        ast.ImportFrom(homes[name].replace("/", "."), [ast.alias(name)], module.count("/") + 1)
        for name in sorted((called - known) & homes.keys())
    ]


def _survives(module: str, node: ast.stmt, gone: set[str]) -> bool:
    """Drops from an import the inline functions and the modules that are `gone`."""
    if not (isinstance(node, ast.ImportFrom) and node.level):
        return True
    source = source_of(module, node)
    node.names = [
        alias for alias in node.names if gone.isdisjoint(f"{source}{tie}{alias.name}" for tie in ":/")
    ]
    return bool(node.names) and source not in _HOST_ONLY


class _Unpair(ast.NodeTransformer):
    """`a, b = c, d` would allocate a tuple. It becomes two statements, unless their order could matter."""

    def visit(self, node: ast.AST) -> Any:
        return node if isinstance(node, ast.expr) else super().visit(node)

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
                    return [assign(target, value) for target, value in zip(targets, values, strict=True)]
        return node
