"""The steady states and their stability along one parameter or start."""
