"""How functions are compiled with numba, and how the results are cached."""
