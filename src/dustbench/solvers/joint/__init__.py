"""Solvers for models with several parameters: `meanvar`, `regression`, and d columns."""
