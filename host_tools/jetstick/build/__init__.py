"""Turns the firmware's source and a boat file into the files that a target runs."""
