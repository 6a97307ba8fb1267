"""Sequential covering: rules that together hold the rows of a class, and few or no others."""

from fca_sep.search.covering.sequential import Region

__all__ = ["Region"]  # released pickles look for it here
