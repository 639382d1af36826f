"""Optimise a kernel once, and not again for each function on the way down.

numba optimises every function together with all that it calls, and makes machine code of it.
Our helpers only ever run inside a kernel, so that work is wasted, and it is most of the wait.
"""

from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

# This leans on numba's internals. A later version compiles in its own, slower way.
_NEWEST_TRIED = (0, 68)
HAS_TRIED_INTERNALS = numba.version_info.short <= _NEWEST_TRIED


class _LinkOnly(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """Keep the code for linking. Only numba's pointers to Python objects need an address."""
        self._finalized = True
        variables = self._get_module_for_linking().global_variables
        pointers = [str(variable) for variable in variables if "NumbaEnv" in variable.name]
        self._final_module = llvm.parse_assembly("\n".join(pointers))
        super()._finalize_final_module()


class _HelperCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkOnly(target.codegen(), "helper"), *rest)


HELPER_COMPILER = _HelperCompiler if HAS_TRIED_INTERNALS else Compiler
