"""The lattice interface, Algorithm 2, the λ-closure, small lattices and call counts."""
