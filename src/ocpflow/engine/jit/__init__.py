"""Compiling and caching of kernels, and the SIMD vectors that they use."""
