"""Few long segments, by refining cells of positions (docs/fast.md)."""
