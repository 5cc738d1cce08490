"""Mass-action networks with given ODEs. One module for each algorithm."""
