"""Compares two SBML texts by simulating them in tellurium. It knows nothing of realizations."""
