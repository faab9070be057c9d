// The numbers that choose between two methods outside the engine, whose own are in engine/thresholds.hpp.
// None of them changes a result.
#pragma once

#include <cstddef>
#include <cstdint>

namespace amt::thresholds {

// Sorting and indexing.

// Up to here a sort with quadratically many steps but no branch beats std::sort.
constexpr ptrdiff_t longest_branchless_sort = 12;
// From here on the passes of a radix sort repay the clearing of their counters.
constexpr size_t shortest_radix_sort = 256;
// The cells of a summand are found in two tables, not by hashing, while those stay near their own size:
// each has at most so many places for a cell, and at most so many to spare.
constexpr uint64_t halves_per_cell = 32, spare_halves = 1 << 16;
// Likewise for the further tables of the tails.
constexpr uint64_t tail_places_per_cell = 8;
// A smaller vector stays on the heap, where it costs no call to the system.
constexpr size_t fewest_paged_bytes = 1 << 16;

// Listing faces.

// A level with fewer steps is listed by one thread, in less time than a second one takes to start.
constexpr uint64_t least_parallel_listing = 1 << 14;
// A matrix of bits replaces lists of neighbours only where it is no larger than the list of the edges.
constexpr uint64_t pairs_per_edge = 128;
// Where a vertex has so many neighbours for each vertex of a subgraph, searching them beats reading them.
constexpr size_t neighbours_per_search = 16;

// Clique complexes.

// The estimate of the number of cliques need only be right within a small factor.
constexpr int clique_probes = 32;
// Past this budget, and so much more for each edge, a bound for the clique number will do.
constexpr uint64_t clique_steps = 1 << 21, clique_steps_per_edge = 4;
// The matrix of a larger link outgrows the cache, and such a link is seldom a cone.
constexpr size_t largest_collapsed_link = 4096;
// Another round of collapses follows only one that removed one edge in so many.
constexpr uint64_t edges_per_collapse = 64;
// A link fails if fewer than one neighbour in so many goes.
constexpr size_t neighbours_per_removal = 8;
// After each so many failures in a row one more vertex is skipped, so that a random graph costs little.
constexpr uint64_t failures_per_skip = 16;

// The sweep.

// With more arithmetic for a face, the images are filling in and the engine does better.
constexpr uint64_t sweep_steps_per_face = 16;
// A pass over a link that settles no more than one face in so many has stalled, and faces are given up.
constexpr uint32_t faces_per_settled = 8;

// Symmetry.

// A descent that needs more rounds of refinement would cost more than its symmetries save.
constexpr size_t most_refinements = 160;

// The entries that are looked at for the short relations that start in one column: a cell takes some hundreds.
constexpr uint64_t relation_work = 1 << 14;

// Khovanov homology. Costs are estimates in about nanoseconds, computed from counts.

// The search for an order of the crossings may cost a sixth of the scan, which it often shortens tenfold.
constexpr uint64_t scan_per_search = 6;
// Past this it finds little, and a hopeless scan should begin, to be refused for its memory.
constexpr uint64_t longest_search = uint64_t(1) << 33;
// A move rearranges at most so many consecutive crossings; each costs a bracket.
constexpr size_t longest_move = 16;
// An order whose cuts predict so many times the least cost is not worth its brackets.
constexpr uint64_t wider_order = 16;
// Thinning a block takes time in the square of its size. A larger one is left alone while its entries have
// a small mean square, since then the fill-in that is saved does not repay that.
constexpr size_t largest_thinned_block = 100;
constexpr double small_mean_square = 1024;
// Another pass follows only one that has lowered the weight to this share.
constexpr double thinning_ratio = 0.75;
// The scalar products of an object are stale once so many of the steps that they suggest have failed.
constexpr size_t thinning_failures = 8;

}  // namespace amt::thresholds
