"""A concept lattice in a web page: a walk along its covers, or the whole of a small one."""
