"""The capped squared loss, which needs solvers of its own (docs/which-model.md)."""
