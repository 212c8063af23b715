"""Self-contained HTML pages: the helmsman's card and the report of the trials."""
