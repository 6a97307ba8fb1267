"""A rule book as one SQL expression: the `vote` over `conditions`, in one of the `dialects`."""
