"""An order of elimination that keeps the factors sparse: approximate minimum fill, on a quotient graph.

scipy offers one only through a whole factorisation by SuperLU, which takes longer to import than most models
take to solve. On bridges the fill is within 3% of that of its minimum degree.
"""

import math

import numpy as np

from intrados.numerics.arrays import Ints
from intrados.numerics.compiled import helper, kernel


def minimum_fill(count: int, pairs: Ints) -> Ints:
    """Each node's rank in a fill-reducing elimination order."""
    if np.abs(pairs[:, 0] - pairs[:, 1]).sum() <= 2 * len(pairs):
        return np.arange(count)  # numbered along the members already, as a lone rib is
    first, second = pairs[pairs[:, 0] != pairs[:, 1]].T
    entries = np.sort(np.concatenate([first * count + second, second * count + first]))
    nodes, neighbours = np.divmod(entries[np.diff(entries, prepend=-1) > 0], count)
    bounds, room = np.searchsorted(nodes, np.arange(count + 1)), 3 * len(nodes) + count
    while True:
        rank, lists = np.full(count, -1), np.empty(room, dtype=np.int64)
        lists[: len(nodes)] = neighbours
        rings = np.tile(np.arange(2 * count), (2, 1))
        if _order(rank, lists, bounds.copy(), np.diff(bounds), rings, np.full((2, count), -1)):
            return rank
        room *= 4


@helper
def _file_under(node: int, head: int, rings: Ints) -> None:
    """Move a node from its ring to the end of that of `head`, or leave it alone if that is itself."""
    ahead, behind = rings[0], rings[1]
    ahead[behind[node]], behind[ahead[node]] = ahead[node], behind[node]
    if head != node:
        ahead[node], behind[node] = head, behind[head]
        ahead[behind[head]] = behind[head] = node


@helper
def _score(degree: int, joined: int, count: int) -> int:
    """About the root of the fill that a node would cause, if `joined` of its neighbours are a clique."""
    return min(int(2 * math.sqrt(max(degree * (degree - 1) - joined * (joined - 1), 0))), count - 1)


@kernel
def _order(rank: Ints, lists: Ints, start: Ints, length: Ints, rings: Ints, work: Ints) -> bool:
    """False if `lists` has too little room. The last of `start` is where its free part begins.

    A node's list holds its neighbours and its cliques. When it is eliminated it becomes the clique of all
    that it reached, and absorbs its own cliques. Ring `count + s` links the nodes of score s.
    """
    count, seen, outside = len(rank), work[0], work[1]
    least = 0
    for node in range(count):
        _file_under(node, count + _score(length[node], 0, count), rings)
    for k in range(count):
        while rings[0, count + least] >= count:
            least += 1
        pivot, first = rings[1, count + least], start[count]
        _file_under(pivot, pivot, rings)
        if first + count - k > len(lists):
            return False
        rank[pivot], last = k, first
        for p in range(start[pivot], start[pivot] + length[pivot]):
            clique, low, high = lists[p], p, p + 1
            if rank[clique] >= 0:
                low, high, length[clique] = start[clique], start[clique] + length[clique], 0
            for node in lists[low:high]:
                if rank[node] < 0 and seen[node] != k:
                    seen[node], lists[last], last = k, node, last + 1
        start[pivot], length[pivot], start[count] = first, last - first, last
        # How many nodes of each other clique lie outside the new one.
        for node in lists[first:last]:
            for clique in lists[start[node] : start[node] + length[node]]:
                if rank[clique] >= 0:
                    outside[clique] = (outside[clique] if seen[clique] == k else length[clique]) - 1
                    seen[clique] = k
        for node in lists[first:last]:
            degree, kept = last - first - 1, start[node]
            for other in lists[start[node] : start[node] + length[node]]:
                more = outside[other] if rank[other] >= 0 else int(seen[other] != k)
                if more > 0 and other != pivot:
                    degree, lists[kept], kept = degree + more, other, kept + 1
            lists[kept], length[node] = pivot, kept + 1 - start[node]
            score = _score(min(degree, count - k - 2), last - first - 1, count)
            _file_under(node, count + score, rings)
            least = min(least, score)
    return True
