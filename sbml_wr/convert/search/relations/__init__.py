"""Each relation has a module with the functions of `ladder.Rung`."""
