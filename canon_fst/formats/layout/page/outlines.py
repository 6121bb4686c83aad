"""One outline for words that are joined. It must not cross itself, and should stay inside its line's."""

import re
from itertools import combinations, pairwise

Point = tuple[int, int]

_POINT = re.compile(r"(-?\d{1,9}),(-?\d{1,9})")
# Crossings are sought among all pairs of edges.
_MOST_POINTS = 1000


def joined_outline(outlines: list[str], line: str) -> str:
    """The words' stretch of the line's outline, or else their bounding box. All are `points` attributes."""
    points = [point for outline in outlines for point in _points(outline)]
    if not points:
        return outlines[0]
    xs, ys = zip(*points, strict=True)
    whole = _cut(_cut(_points(line), min(xs), side=1), max(xs), side=-1)
    if not 4 <= len(whole) <= _MOST_POINTS or _crosses_itself(whole):
        whole = [(min(xs), min(ys)), (max(xs), min(ys)), (max(xs), max(ys)), (min(xs), max(ys))]
    return " ".join(f"{x},{y}" for x, y in whole)


def _points(outline: str) -> list[Point]:
    return [(int(x), int(y)) for x, y in _POINT.findall(outline)]


def _cut(polygon: list[Point], limit: int, side: int) -> list[Point]:
    """What lies on one side of a vertical line."""
    kept = []
    for (x, y), (next_x, next_y) in _edges(polygon):
        if side * (x - limit) >= 0:
            kept.append((x, y))
        if (x - limit) * (next_x - limit) < 0:
            kept.append((limit, round(y + (next_y - y) * (limit - x) / (next_x - x))))
    return [point for point, following in _edges(kept) if point != following]


def _edges(polygon: list[Point]) -> list[tuple[Point, Point]]:
    return list(pairwise([*polygon, *polygon[:1]]))


def _turn(start: Point, end: Point, point: Point) -> int:
    return (end[0] - start[0]) * (point[1] - start[1]) - (end[1] - start[1]) * (point[0] - start[0])


def _crosses_itself(polygon: list[Point]) -> bool:
    if len(set(polygon)) < len(polygon):
        return True
    return any(
        len({a, b, c, d}) == 4
        and all(min(a[axis], b[axis]) <= max(c[axis], d[axis]) for axis in (0, 1))
        and all(min(c[axis], d[axis]) <= max(a[axis], b[axis]) for axis in (0, 1))
        and _turn(a, b, c) * _turn(a, b, d) <= 0
        and _turn(c, d, a) * _turn(c, d, b) <= 0
        for (a, b), (c, d) in combinations(_edges(polygon), 2)
    )
