"""Simulates SBML texts in tellurium, and compares two of them. It knows nothing of networks."""
