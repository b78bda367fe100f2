"""The inner loops, in plain Python that lv.compiler can also turn into WebAssembly."""
