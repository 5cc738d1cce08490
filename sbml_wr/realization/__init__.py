"""Which mass-action networks have these ODEs? This is the method of the paper."""
