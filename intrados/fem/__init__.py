"""The finite-element method: structure, assembly, solvers and results, each built on those before it."""
