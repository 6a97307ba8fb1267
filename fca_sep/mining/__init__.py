"""Enumeration kernels: arrays in, arrays out."""
