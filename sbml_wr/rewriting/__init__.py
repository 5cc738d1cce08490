"""A model with its reactions replaced, and all that depends on them kept working."""
