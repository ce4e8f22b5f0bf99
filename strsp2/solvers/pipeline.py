"""Numba's compiler, less the work that a kernel never uses.

Left alone, Numba optimises every helper twice and turns it into machine code, each time together
with all that it calls. Only a kernel's own machine code is ever run, so the rest can be left out.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Once. Numba's other round is for reference counts, of which kernels have none."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _HelperLibrary(JITCodeLibrary):
    """Code that is only ever linked into its callers."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelCompiler(Compiler):
    library: type[JITCodeLibrary] = _KernelLibrary

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class HelperCompiler(KernelCompiler):
    library = _HelperLibrary

    def compile_extra(self, func: Any) -> Any:
        # Numba files a helper under its entry point. Any built-in function of its own will do.
        self.state.targetctx.get_executable = lambda *_: [].copy
        return super().compile_extra(func)
