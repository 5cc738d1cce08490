"""Which species stay bounded, persist or vanish? `analyze` asks this."""
