"""Drives a target tick by tick and holds it against the reference."""
