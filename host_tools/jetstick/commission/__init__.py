"""From a few answers to a checked boat file."""
