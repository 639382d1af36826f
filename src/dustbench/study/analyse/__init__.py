"""Fit, compare and judge: tables in, tables out."""
