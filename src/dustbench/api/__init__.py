"""A request, checked and answered."""
