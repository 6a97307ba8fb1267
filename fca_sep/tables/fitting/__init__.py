"""From a search on labelled rows to a rule book in the user's terms."""
