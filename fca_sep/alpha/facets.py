"""Hulls of few dimensions, as lists of facets from Qhull."""

from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import ConvexHull

from fca_sep.alpha.cloud import Cloud, principal_axes
from fca_sep.bits import Flags, Floats, Indices

#: Beyond this the number of facets explodes.
MOST_DIMENSIONS = 4


class Facets(NamedTuple):
    """A convex hull within the space that its points span."""

    normals: Floats  # of unit length, pointing outward
    heights: Floats
    corners: Indices  # the points of each facet
    centre: Floats
    axes: Floats

    @classmethod
    def of(cls, cloud: Cloud, members: Indices) -> "Facets | None":
        """The hull of some points, or None if they span too many dimensions."""
        centre, axes = principal_axes(cloud.points[members], cloud.tolerance)
        if len(axes) > MOST_DIMENSIONS:
            return None
        local = (cloud.points[members] - centre) @ axes.T
        extents = np.abs(local).max(axis=0)  # dividing by them spares Qhull all thin shapes
        if len(axes) > 1:
            hull = ConvexHull(local / extents)
            normals, corners = hull.equations[:, :-1] / extents, hull.simplices
            normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        elif len(axes):
            normals = np.array([[-1.0], [1]])
            corners = np.array([[local.argmin()], [local.argmax()]])
        else:
            normals, corners = np.zeros((1, 0)), np.zeros((1, 1), np.intp)
        normals, corners = normals @ axes, members[corners]
        return cls(
            normals, (normals * cloud.points[corners[:, 0]]).sum(axis=1), corners, centre, axes
        )

    @property
    def is_flat(self) -> bool:
        """Whether the hull has fewer dimensions than the cloud."""
        return len(self.axes) < len(self.centre)

    def holds(self, cloud: Cloud, candidates: Indices) -> Indices:
        """Those of `candidates` that lie in the hull."""
        if self.is_flat:
            offsets = cloud.points[candidates] - self.centre
            apart = np.linalg.norm(offsets - offsets @ self.axes.T @ self.axes, axis=1)
            candidates = candidates[apart <= 2 * cloud.tolerance]
        start = len(self.normals)
        while start and len(candidates):  # the newest facets first; they rule out most
            stop, start = start, max(start - max(4096 // len(candidates), 2), 0)
            reach = self.normals[start:stop] @ cloud.points[candidates].T
            candidates = candidates[
                (reach <= self.heights[start:stop, None] + cloud.tolerance).all(axis=0)
            ]
        return candidates

    def with_point(self, cloud: Cloud, point: int) -> tuple["Facets | None", Indices]:
        """The hull with one more point, and the corners of a region that holds all that is new.

        Only the facets that the point sees change. The cap between them and the point is a small
        hull of its own, whose facets through the point replace them.
        """
        visible = self._beyond(cloud, point) > cloud.tolerance
        if not self.is_flat and visible.any():
            corners = np.append(np.unique(self.corners[visible]), point)
            cap = Facets.of(cloud, corners)
            if cap is not None and not cap.is_flat:
                new: Flags = cap._beyond(cloud, point) >= -cloud.tolerance / 2
                pairs: Any = zip(self[:3], cap[:3], strict=True)
                kept_and_new = [np.concatenate([old[~visible], added[new]]) for old, added in pairs]
                return Facets._make([*kept_and_new, self.centre, self.axes]), corners
        corners = np.append(np.unique(self.corners), point)
        return Facets.of(cloud, corners), corners

    def _beyond(self, cloud: Cloud, point: int) -> Floats:
        distances: Floats = self.normals @ cloud.points[point] - self.heights
        return distances
