"""Labelled rows in, regions out: `separate`, the rule search and the classifier."""
