"""Certificates, their checker and their wording. Nothing here searches."""
