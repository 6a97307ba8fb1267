"""Rows with their labels and weights, and the choice of items for them."""

from fca_sep.tables.labelled.table import LabelledTable

__all__ = ["LabelledTable"]  # released pickles look for it here
