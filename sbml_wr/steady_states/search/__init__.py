"""Finds the proofs that the rules accept."""
