"""Finds weakly reversible graphs that carry a model's own rates, whatever its kinetics."""
