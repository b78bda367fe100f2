"""Turns kernels and expression trees into WebAssembly, and runs them compiled or as they stand."""
