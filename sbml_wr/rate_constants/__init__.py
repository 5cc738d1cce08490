"""Which rate constants give a weakly reversible equivalent? `rates` asks this."""
