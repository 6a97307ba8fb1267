"""The one enumeration engine: frequent, closed and maximal itemsets of a sparse matrix."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fca_sep.bits import Indices, offsets
from fca_sep.progress import Advance, count_jobs, run_tasks, silent

KINDS = ("frequent", "closed", "maximal")
_BATCH_SETS, _BATCH_ITEMS = 1 << 15, 1 << 19
_UNCOUNTED = 1 << 20  # how many itemsets are kept before the total is checked against the limit


class Itemsets(NamedTuple):
    """Itemsets laid end to end, with the size and the number of rows of each."""

    items: Indices
    sizes: Indices
    counts: Indices

    @classmethod
    def joined(cls, batches: Sequence["Itemsets"]) -> "Itemsets":
        """Several batches as one."""
        empty = cls(*np.zeros((3, 0), np.int32))
        return cls(*map(np.concatenate, zip(empty, *batches, strict=True)))

    def as_frozensets(self, labels: Any = None) -> list[frozenset[Any]]:
        """The itemsets, of the entries of the object array `labels` or else of indices."""
        cells = (self.items if labels is None else labels[self.items]).tolist()
        return [frozenset(cells[i:j]) for i, j in pairwise(offsets(self.sizes).tolist())]


class Miner:
    """Lists one kind of itemsets with at least `min_count` rows, each after all of its subsets.

    The closed itemset of all rows comes first, even if it is empty. The order depends on nothing
    but the matrix.
    """

    def __init__(self, matrix: Any, kind: str, min_count: int) -> None:
        self.kind, self.min_count = kind, min_count
        n_rows = matrix.shape[0]
        by_item = matrix.T.tocsr()
        counts = np.diff(by_item.indptr)
        order = np.argsort(counts, kind="stable").astype(np.int32)
        order = order[counts[order] >= min_count]
        # What every row has is in every closed set, and is left out of the search.
        everywhere = (counts[order] == n_rows) & (kind != "frequent")
        self.items, self.shared = order[~everywhere], order[everywhere]
        by_item = by_item[self.items]
        by_row = by_item.T.tocsr()
        self.lists = tuple(
            np.asarray(part, dtype)
            for lists in (by_row, by_item)
            for part, dtype in ((lists.indptr, np.int64), (lists.indices, np.int32))
        )
        has_root = n_rows >= min_count and (
            kind == "closed" or (kind == "maximal" and not len(self.items))
        )
        root = Itemsets(self.shared, np.array([len(self.shared)]), np.array([n_rows]))
        self.root = [root] if has_root else []

    def __iter__(self) -> Iterator[Itemsets]:
        """Batches of bounded size."""
        yield from self.root
        yield from (batch for _, batch in self._search(len(self.items), 0, keep=True))

    def count(self, limit: float, n_jobs: int | None = None, advance: Advance = silent) -> int:
        """How many there are, or some number above `limit` as soon as that is passed."""
        tasks = [(*span, limit) for span in self._spans(n_jobs)]
        return len(self.root) + sum(run_tasks(self._count, tasks, n_jobs, advance))

    def collect(self, limit: float, n_jobs: int | None, advance: Advance) -> list[Itemsets] | None:
        """All of them, or None if there are more than `limit`; that takes little memory."""
        spans = self._spans(n_jobs)
        if len(spans) == 1:
            batches = self._collect(*spans[0], min(limit - len(self.root), _UNCOUNTED), advance)
            if batches is not None:
                return self.root + batches
        if limit < float("inf") and self.count(limit, n_jobs) > limit:
            return None
        parts = run_tasks(self._collect, [(*span, limit) for span in spans], n_jobs, advance)
        return self.root + [batch for part in parts for batch in part or ()]

    def _spans(self, n_jobs: int | None) -> list[tuple[int, int]]:
        """Runs of branches; many more than workers, because branches differ widely in size."""
        workers = count_jobs(n_jobs)
        n_spans = 1 if workers == 1 else max(min(8 * workers, len(self.items)), 1)
        return list(pairwise(np.linspace(len(self.items), 0, n_spans + 1, dtype=int).tolist()))

    def _count(self, first: int, last: int, limit: float, advance: Advance) -> int:
        total = 0
        for found, _ in self._search(first, last, keep=False):
            advance(found)
            if (total := total + found) > limit:
                break
        return total

    def _collect(
        self, first: int, last: int, limit: float, advance: Advance
    ) -> list[Itemsets] | None:
        batches, total = [], 0
        for found, batch in self._search(first, last, keep=True):
            advance(found)
            if (total := total + found) > limit:
                return None
            batches.append(batch)
        return batches

    def _search(self, first: int, last: int, keep: bool) -> Iterator[tuple[int, Itemsets]]:
        """Run the kernel in short calls, between which Python sees Ctrl-C."""
        if first == last:
            return
        from fca_sep.compiled import interruptible
        from fca_sep.mining import kernels

        n_items, kind = len(self.items), KINDS.index(self.kind)
        lists = (*self.lists, self.lists[0][1:].copy())
        cursor = np.array([first, -1, 0, 0, 0], np.int64)
        path, scratch = np.empty(n_items, np.int32), np.zeros((2, n_items + 2), np.int64)
        lengths = _BATCH_ITEMS + n_items, _BATCH_SETS, _BATCH_SETS
        out = Itemsets(*(np.empty(length * keep, np.int32) for length in lengths))
        words, numbers = np.zeros((0, 0), np.uint64), np.zeros(0, np.int64)
        branch: Any = words, numbers, numbers, np.zeros((0, 0), np.int64), words, words
        while cursor[kernels.BRANCH] > last or cursor[kernels.DEPTH] >= 0:
            with interruptible():
                branch, cramped = kernels.advance(
                    lists, branch, cursor, last, path, (*out,), self.min_count, kind, scratch
                )
            if cramped:
                table, weights = (np.concatenate([part, part]) for part in branch[:2])
                branch = (table, weights, *branch[2:])
            found = int(cursor[kernels.FOUND])
            items, sizes = self.items[out.items[: cursor[kernels.WRITTEN]]], out.sizes[:found]
            if len(self.shared):
                places = np.repeat(np.cumsum(sizes), len(self.shared))
                items = np.insert(items, places, np.tile(self.shared, len(sizes)))
            yield found, Itemsets(items, sizes + len(self.shared), out.counts[:found].copy())
