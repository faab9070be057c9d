# cython: boundscheck=False, wraparound=False
"""What the graph of a simplicial complex tells: its size, its collapses, a good order of its vertices."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from .base cimport Control, Watch, copy_array
from .simplicial cimport Sets, Vertex, view

import numpy as np

cdef extern from "simplicial/cliques.hpp" nogil:
    double c_estimate_cliques "amt::simplicial::estimate_cliques"(Sets, bint complement) except +
    size_t c_clique_number "amt::simplicial::clique_number"(Sets, Control&) except +
    Vertex c_collapse "amt::simplicial::collapse"(Sets, vector[Vertex]& edges, Control&) except +

cdef extern from "simplicial/ordering.hpp" nogil:
    vector[Vertex] c_edges "amt::simplicial::edges"(Sets, Control&) except +
    vector[Vertex] c_grouped_order "amt::simplicial::grouped_order"(Sets, bint complement, Control&) except +

cdef extern from "simplicial/search.hpp" nogil:
    void c_search "amt::simplicial::search"(Sets, int64_t* starts, Vertex* items, Control&) except +


def estimate_cliques(pairs, bint complement):
    """Estimate the number of cliques of a graph with few vertices, or of its complement."""
    return c_estimate_cliques(view(pairs), complement)


def clique_number(edges, run):
    """Return the size of a largest clique, or an upper bound where that is hard to find."""
    cdef Watch watch = Watch(run)
    return c_clique_number(view(edges), watch.control.get()[0])


def collapse(edges, run):
    """Return the order and the edges of a smaller graph whose clique complex is homotopy equivalent."""
    cdef Watch watch = Watch(run)
    cdef vector[Vertex] left
    order = c_collapse(view(edges), left, watch.control.get()[0])
    return order, copy_array(left.data(), left.size(), np.uint32).reshape(-1, 2)


def edges(sets, run):
    """Return the pairs that lie in some of the sets, which have few vertices in all."""
    cdef Watch watch = Watch(run)
    cdef vector[Vertex] pairs = c_edges(view(sets), watch.control.get()[0])
    return copy_array(pairs.data(), pairs.size(), np.uint32).reshape(-1, 2)


def grouped_order(pairs, bint complement, run):
    """Return the vertices of a dense graph, or of its complement, in groups without an edge."""
    cdef Watch watch = Watch(run)
    cdef vector[Vertex] order = c_grouped_order(view(pairs), complement, watch.control.get()[0])
    return copy_array(order.data(), order.size(), np.uint32)


def search(sets, run):
    """Return ``(starts, items)`` for the sets, with the vertices renumbered by a search through them."""
    cdef Watch watch = Watch(run)
    run.require(sets.starts.nbytes + sets.items.nbytes, "ordering the vertices")
    starts, items = np.empty_like(sets.starts), np.empty_like(sets.items)
    cdef int64_t[::1] new_starts = starts
    cdef Vertex[::1] new_items = items
    cdef Sets viewed = view(sets)
    with nogil:
        c_search(viewed, &new_starts[0], &new_items[0], watch.control.get()[0])
    return starts, items
