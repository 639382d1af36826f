"""Active and resting bouts in a force-platform recording: the paper's application."""
