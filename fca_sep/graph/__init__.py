"""Geodesic convexity in graphs."""
