"""Convex hulls within a finite set of points."""
