"""A result as text, HTML or SQL."""
