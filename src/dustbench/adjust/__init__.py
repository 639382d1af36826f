"""Adjustments change the data before the search, which stays exact for what they leave."""
