"""The boat file: its settings, their limits and how it is read."""
