"""Rows × items, dense or sparse, and the scaling of columns to items."""
