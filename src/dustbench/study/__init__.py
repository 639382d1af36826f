"""Simulate, measure, regress and judge: tables in, tables out."""
