// What decides between the steps of an elimination. An operation is one entry added to a chain or a panel.
//
// Stored generators and reductions are restored by taking the same steps again, so the values that bear on
// the goals `complex` and `maps` cannot change without a migration.
#pragma once

#include <cstddef>
#include <cstdint>

namespace amt::thresholds {

// Left-looking reduction, in operations for each entry. The first attempt finishes most differentials, since
// most columns are pivots as they stand; on bits an operation costs half as much.
constexpr uint64_t first_budget = 8, first_budget_on_bits = 16;
constexpr uint64_t last_budget = 16, last_budget_on_long_columns = 64;  // before the order is given up
constexpr uint64_t free_operations = 4096;                              // less than any other step sets up

constexpr double deferred_budget = 4;       // budgets, for the columns that it leaves without a unit
constexpr int64_t merges_per_addition = 4;  // entries that a merge copies while an accumulator adds one

// Paths are remembered if that may save this factor, and while the memo costs at most so many operations
// for each edge of the digraph and for each entry of the result.
constexpr double memo_gain = 8, memo_per_edge = 16, memo_per_entry = 4;

// The order means something if, in a sample of neighbouring columns, so many fifths end or start within
// such a part of the rows. At random one fifth do.
constexpr uint64_t order_sample = 1024, fifths_near = 2, parts_of_near = 64;

// A Markowitz round takes the pivots that cost at most a factor and some slack more than the cheapest part.
constexpr uint64_t cheapest_part = 16, cost_factor = 2, cost_slack = 4;

// Entries for each column. Long ones are a core already, and medium ones fill in too fast for sparse steps.
constexpr double long_column = 32, medium_column = 12;

// A round pays if it matches this share of the shorter side, and multiplies the entries by no more than this.
constexpr double least_matched = 0.08, most_fill_in = 4;

// The rows that panels visit for each entry: so few that nothing is cheaper, and the most that ever pays.
constexpr double slight_overhead = 4, bearable_overhead = 600;

// What a round costs for each entry, beside its paths. Each of its pivots saves the panels one update.
constexpr double round_cost = 40;

// Over Z, unit pivots that leave the natural order make numbers grow, so panels finish only a small matrix,
// by its area or its shorter side, and within a budget: operations for each entry, and some that are free.
constexpr double small_area = 1 << 22, short_side = 64;
constexpr uint64_t integral_budget = 4, free_integral_operations = 1 << 20;

// Panels pause so many times to forecast their work, but not before they have kept a few threads busy.
// The rate is that of such a part of the columns, since it varies much from one epoch to the next.
constexpr uint64_t epochs = 128, panels_per_epoch = 16, parts_per_window = 16;

// A cascade is for a matrix with so many rows at least. It is taken at once on a last differential that is wide,
// with so many columns for each row. Unless the steepest edges have this share of the rows, it even comes before
// left-looking reduction, with so many operations for each entry.
constexpr double least_cascade = 256, wide = 3, promising_share = 0.5, early_cascade_budget = 100;
// Over Z the caller is then told that so many operations for each entry are at stake.
constexpr double wide_stake = 100;
// On others it is tried when so many operations for each entry are at stake. It pauses whenever it looks
// like costing more than a share of those.
constexpr double cascade_stake = 400, race_share = 0.75;

// The cascade looks at so many columns for each row. One counts towards the scores of its rows once few are open:
// so many for each of its entries, less one. Over Z a needless critical row costs far more than modulo a number.
struct Effort {
    size_t columns_per_row;
    double depth_per_entry;
};
constexpr Effort modular_cascade{4, 0.55}, integral_cascade{8, 0.75};
// Each further open row lessens the worth of a column by this factor, down to some depth.
constexpr double worth_ratio = 0.3;
constexpr size_t most_depth = 8;

// Light pivots. A round has twice the candidates of the one before if one in so many of those was taken.
constexpr size_t candidates_per_pivot = 8, fewest_candidates = 32, most_candidates = 1024;
// Most rounds estimate only a shortlist, of so many columns for each row; a heavy column stays so for a while.
constexpr size_t listed_per_row = 16, shortest_list = 1 << 14, most_rounds_per_list = 8;
// A candidate without a unit rests for some rounds, and the search ends after some with no pivot.
constexpr unsigned resting_rounds = 8, barren_rounds = 3;
// Columns of a core are made so many at a time, in words if these will do.
constexpr size_t core_batch = 64;
// An entry costs an accumulator about as much as it costs so many columns of a panel.
constexpr uint64_t accumulator_cost = 16;

// After a cascade, panels go on while one column in so many is a pivot. Then nearly all are zero.
constexpr uint64_t columns_per_pivot = 16;
// With more slabs of live rows than so many, one slab of random functionals looks for the pivots that remain.
constexpr size_t slabs_per_test = 8;
// Images are fetched from memory so many entries ahead.
constexpr ptrdiff_t look_ahead = 24;

}  // namespace amt::thresholds
