"""Few long segments, by refining cells of positions (docs/cells.md)."""
