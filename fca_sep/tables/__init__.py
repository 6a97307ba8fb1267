"""Labelled tables in the user's terms: `separate`, `learn`, contrasts, and what they return."""
