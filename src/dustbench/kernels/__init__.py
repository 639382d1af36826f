"""What compiled code stands on: compiling and caching, vector lanes, elementary functions."""
