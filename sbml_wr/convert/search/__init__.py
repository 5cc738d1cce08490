"""Searches for a network under each relation, or for a proof that there is none."""
