"""Files as people save them, to frames, contexts and graphs."""
