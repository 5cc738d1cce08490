"""The ODEs as a sum of rational terms, which the long run and the steady states need."""
