"""Read series from files as people save them (docs/files.md)."""
