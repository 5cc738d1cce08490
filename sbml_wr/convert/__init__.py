"""Which weakly reversible network can stand for a model? `realize` asks this."""
