"""Fits a viper function to an architecture. Nothing here changes a result.

Viper compiles each operation just as it is written. These rewrites of the source do what an optimising
compiler would. They take each pointer parameter to be a different array.
"""

import ast

from jetstick.build.viper.forward import forward_values
from jetstick.build.viper.lower import choices_as_statements, plain_statements
from jetstick.build.viper.operands import order_operands
from jetstick.build.viper.pointers import THUMB, XTENSA, share_pointers
from jetstick.build.viper.registers import REGISTERS, Places
from jetstick.build.viper.tree import POINTERS, cast, cast_of, name_of


def fit_to_arch(function: ast.FunctionDef, arch: str | None) -> None:
    """With no `arch`, the function becomes plain Python. A desktop gets the same source as an ESP32."""
    for parameter in function.args.args:
        annotation = name_of(parameter.annotation) if arch else ""  # viper takes the rest as objects
        parameter.annotation = ast.Name(annotation.replace("text", "ptr")) if annotation else None
    if arch is None or not name_of(function.returns):
        function.returns = None
    if arch is None:
        function.decorator_list = []
        return
    arrays = {x.arg: name_of(x.annotation) for x in function.args.args if name_of(x.annotation) in POINTERS}
    function.body = plain_statements(function.body)
    forward_values(function, arrays)
    function.body = choices_as_statements(function.body)
    costs = THUMB if arch.startswith("arm") else XTENSA
    function.body = share_pointers(function.body, arrays, costs)
    order_operands(function.body)
    Places(function).rewrite()
    if costs is XTENSA:
        _NearIndices().visit(function)
    if arch == "x64":
        _SignedLoads().visit(function)


class _NearIndices(ast.NodeTransformer):
    """For an ESP32, mpy-cross 1.29 miscompiles a constant index beyond 255, so the pointer is moved instead.

    Such a store overwrites the register that leads to the function's names. Such a load, through a pointer
    that is on the stack, takes a wrong address.
    """

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        match node:
            case ast.Subscript(ast.Call(ast.Name(kind), [array]), ast.Constant(int(index))):
                sound = isinstance(node.ctx, ast.Load) and name_of(array) in REGISTERS
                if not sound and not 0 <= index < XTENSA.reach:
                    address = ast.BinOp(cast("int", array), ast.Add(), ast.Constant(index * POINTERS[kind]))
                    return ast.Subscript(cast(kind, address), ast.Constant(0), node.ctx)
        return node


class _SignedLoads(ast.NodeTransformer):
    """On a 64-bit machine, viper loads a ptr32 word without its sign."""

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.ctx, ast.Load) and cast_of(node.value) == "ptr32":
            return ast.BinOp(ast.BinOp(node, ast.LShift(), ast.Constant(32)), ast.RShift(), ast.Constant(32))
        return node
