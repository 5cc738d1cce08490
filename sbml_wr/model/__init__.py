"""Models, networks and options, as plain immutable data."""
