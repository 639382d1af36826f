"""The jobs that run solvers, and give tables."""
