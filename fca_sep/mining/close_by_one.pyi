from typing import Self

from fca_sep.bits import Indices
from fca_sep.index_lists import IndexLists

class Search:
    def __init__(
        self,
        by_row: IndexLists,
        by_item: IndexLists,
        goal: tuple[int, int, int, int, int, int],
        first: int,
        last: int,
        keeps_sets: bool,
    ) -> None: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> tuple[int, tuple[Indices, Indices, Indices]]: ...
