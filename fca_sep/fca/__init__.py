"""A context as a lazy lattice or a closure system, and its itemset tables."""
