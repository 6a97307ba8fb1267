"""Subgroup discovery: the itemsets that set a class apart most, by weighted relative accuracy."""
