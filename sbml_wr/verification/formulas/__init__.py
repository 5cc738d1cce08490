"""Compares the ODEs, starts and events of two models as formulas."""
