"""The ODEs as one-way fluxes with any rate laws, which a translation carries."""
