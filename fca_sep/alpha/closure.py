"""The α-closure of the paper: all given points in the convex hull of a set."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from fca_sep.alpha.cloud import Cloud, read_points
from fca_sep.alpha.facets import Facets
from fca_sep.alpha.planes import Planes
from fca_sep.bits import Floats, Indices
from fca_sep.closure.system import FREE, Growth, IndexedSystem
from fca_sep.names import Names


class AlphaClosure(IndexedSystem):
    """Convex hulls within a finite set of points, in any dimension.

    `points` has shape (n_points, n_dimensions). The ground set is a DataFrame's index, or the row
    numbers. Points on the boundary are inside.

    Each axis is scaled to the range 1, so shifting or rescaling it changes no closure. A point
    counts as inside if it is then within 1e-9 of the hull, or within four times the rounding
    error of the coordinates where that is more.

    Examples
    --------
    >>> sorted(AlphaClosure([(0, 0), (2, 2), (1, 1), (1, 0)]).close([0, 1]))
    [0, 1, 2]
    """

    def __init__(self, points: Any) -> None:
        labels, self._coordinates = read_points(points)
        super().__init__(Names(labels, "point"))
        self._cloud = Cloud(self._coordinates)

    def _closure(self, indices: Indices) -> Indices:
        if not len(indices):
            return indices
        cloud = self._cloud
        candidates = np.setdiff1d(cloud.near(cloud.points[indices]), indices)
        hull = Facets.of(cloud, indices)
        if hull is None:
            inside = np.fromiter(Planes(cloud, indices).inside(candidates), np.intp)
        else:
            inside = hull.holds(cloud, candidates)
        return np.union1d(indices, inside)

    def _growth(self, closures: Sequence[Indices]) -> Growth:
        return _AlphaGrowth(self._cloud, closures)

    def _linkage(self, closed: Indices) -> Floats:
        distances: Floats = KDTree(self._coordinates[closed]).query(self._coordinates)[0]
        return distances


class _AlphaGrowth(Growth):
    def __init__(self, cloud: Cloud, closures: Sequence[Indices]) -> None:
        super().__init__(len(cloud.points), closures)
        self.cloud = cloud
        self.hulls = [Facets.of(cloud, members) or Planes(cloud, members) for members in closures]
        # The points of other sides that stopped a side lately; they are likely to do so again.
        self.blockers = [deque[int](maxlen=64) for _ in closures]

    def extend(self, side: int, element: int) -> bool:
        hull = self.hulls[side]
        if isinstance(hull, Planes):
            return self._extend_planes(hull, side, element)
        grown, corners = hull.with_point(self.cloud, element)
        if grown is None:
            self.hulls[side] = Planes(self.cloud, np.unique(hull.corners))
            return self.extend(side, element)
        if len(grown.holds(self.cloud, np.array(self.blockers[side], np.intp))):
            return False
        near = self.cloud.near(self.cloud.points[corners])
        gained = np.append(grown.holds(self.cloud, near[self.owner[near] != side]), element)
        if not self.claim(side, gained):
            taken = gained[self.owner[gained] != FREE]
            self.blockers[side].extend(taken[:: len(taken) // 4 + 1].tolist())
            return False
        self.hulls[side] = grown
        return True

    def _extend_planes(self, hull: Planes, side: int, element: int) -> bool:
        free = self.owner == FREE
        if any(True for _ in hull.inside(np.flatnonzero(~free & (self.owner != side)), element)):
            return False
        self.owner[[element, *hull.inside(np.flatnonzero(free), element)]] = side
        hull.members = np.append(hull.members, element)
        return True
