"""The compiled kernels, and the fusing of a model's rates into the hot ones.

Each stage of a method waits for the one before, and a call to a small model's formula takes longer
than its arithmetic. So the build keeps each hot kernel as a template too, with a hole wherever it
calls the formula. Filling the holes is quick, and needs no compiler.
"""

from typing import NamedTuple

from lv.compiler import encoding as wasm
from lv.compiler.encoding import Function, Signature
from lv.compiler.formulas import Formulas

# Stands where the formula's arguments and then the state are on the stack, and the rates must be.
HOLE = b"<formula>"


class Compiled(NamedTuple):
    """What the linker makes. It holds only what `marshal` can store."""

    module: bytes
    hot: list[str]  # the names of the hot kernels, in the order of their table slots
    imports: dict[str, tuple[bytes, bytes]]  # the signatures of what the templates call
    # For each number of variables and each hot kernel: its signature, local variables and code.
    templates: dict[int, list[tuple[tuple[bytes, bytes], bytes, bytes]]]

    def fused(self, rates: Formulas) -> bytes:
        """A module that exports the hot kernels, for these rates alone."""
        functions = []
        for types, variables, code in self.templates[rates.size]:
            signature = Signature(*types)
            more, inline = rates.inline(len(signature.arguments) + len(variables))
            functions.append(Function(signature, variables + more, code.replace(HOLE, inline)))
        exports = {name: len(self.imports) + i for i, name in enumerate(self.hot)}
        imports = {name: Signature(*types) for name, types in self.imports.items()}
        return wasm.module(functions, exports, imports)
