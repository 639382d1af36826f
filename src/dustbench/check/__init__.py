"""Is a method exact? Small, hard series against the exhaustive search."""
