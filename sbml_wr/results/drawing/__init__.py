"""Draws graphs and plots."""
