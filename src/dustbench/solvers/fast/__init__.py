"""`dust-fast`: our shortcuts, which are not the paper's (docs/fast.md)."""
