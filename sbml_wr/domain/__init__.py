"""Plain immutable data: formulas, models, kinetic systems, networks and answers."""
