"""The operator interface, Algorithm 1, the exact solvers and the Kakutani test."""
