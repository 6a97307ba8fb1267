"""Bases of the implications that hold in a context, and attribute exploration."""
