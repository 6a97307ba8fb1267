"""Where pickles of the first release look for `Region`."""

from fca_sep.search.covering.sequential import Region

__all__ = ["Region"]
