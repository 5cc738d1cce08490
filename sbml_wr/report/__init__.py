"""Results as JSON, text, pictures and pages. Nothing here decides anything."""
