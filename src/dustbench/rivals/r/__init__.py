"""Rivals written in R."""
