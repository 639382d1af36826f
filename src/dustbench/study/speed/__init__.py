"""The speed benchmark: each case beside a peer, in turns, in the same run (docs/speed.md)."""
