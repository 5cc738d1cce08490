"""The ODEs as a sum of monomials, which a mass-action network can have."""
