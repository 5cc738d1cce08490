"""Puts the result into text, JSON and pages. Nothing here decides anything."""
