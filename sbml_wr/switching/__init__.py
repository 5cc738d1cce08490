"""Whether some values of a model give it several positive steady states."""
