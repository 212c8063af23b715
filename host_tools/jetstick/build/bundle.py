"""Joins modules that are always loaded together, since each one costs a board some 250 bytes of heap."""

import ast
import posixpath
from collections.abc import Iterator, Mapping

from jetstick.build.expand import source_of
from jetstick.errors import InputError

# Each takes in the modules that it imports, but not those that an earlier one has.
BUNDLES = ("controller", "app", "allocate/docking", "feedback", "holds", "sense/radio_frames")
_APART = ("memory", "host/frames", "sense/nmea")  # these are also loaded without the bundles that import them


def bundled(sources: Mapping[str, str]) -> dict[str, str]:
    """Takes and returns {module: source}, as `expand` gives it."""
    trees = {name: ast.parse(text) for name, text in sources.items()}
    homes: dict[str, str] = {}
    for bundle in BUNDLES:
        for name in _needed_by(bundle, trees):
            homes.setdefault(name, bundle)
    bodies: dict[str, list[ast.stmt]] = {}
    for name in (*homes, *(trees.keys() - homes.keys())):
        body = [node for node in trees[name].body if not _is_within_bundle(name, node, homes)]
        for node in ast.walk(ast.Module(body, [])):
            if isinstance(node, ast.ImportFrom) and node.level:
                _redirect(name, node, homes)
        bodies.setdefault(homes.get(name, name), []).extend(body)
    for bundle in BUNDLES:
        _refuse_clashes(bundle, bodies[bundle])
    return {name: ast.unparse(ast.Module(body, [])) for name, body in sorted(bodies.items())}


def _is_within_bundle(name: str, node: ast.stmt, homes: Mapping[str, str]) -> bool:
    if not (isinstance(node, ast.ImportFrom) and node.level):
        return False
    return homes.get(source_of(name, node)) == homes.get(name, name)


def _redirect(name: str, node: ast.ImportFrom, homes: Mapping[str, str]) -> None:
    source = source_of(name, node)
    if any(posixpath.normpath(f"{source}/{alias.name}") in homes for alias in node.names):
        raise InputError(f"{name}.py: import names from a bundled module, and not the module itself")
    if source in homes or name in homes:
        node.module, node.level = (
            homes.get(source, source).replace("/", "."),
            homes.get(name, name).count("/") + 1,
        )


def _needed_by(name: str, trees: Mapping[str, ast.Module]) -> Iterator[str]:
    """Each comes after those that it imports."""
    for node in trees[name].body:
        if isinstance(node, ast.ImportFrom) and node.level and (source := source_of(name, node)) in trees:
            yield from () if source in _APART else _needed_by(source, trees)
    yield name


def _refuse_clashes(bundle: str, body: list[ast.stmt]) -> None:
    names = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    names += [ast.unparse(target) for node in body if isinstance(node, ast.Assign) for target in node.targets]
    names += {x.name for node in body if isinstance(node, ast.Import | ast.ImportFrom) for x in node.names}
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{bundle}.py: two of the modules that are built into it define {name}")
