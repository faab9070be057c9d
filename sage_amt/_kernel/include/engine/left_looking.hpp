// Left-looking column reduction: the quickest finish while columns stay short.
#pragma once

#include "traversal.hpp"

namespace amt {

// Reduces each column by earlier ones until its last entry is in a free row. A unit there becomes a
// pivot, as every steepest edge does; any other column is left for the Schur complement.
// Returns nothing if there is no pivot, or if more than `budget` operations are needed.
template <class Ring>
std::optional<Step<Ring>> left_looking(const Ring& ring, const Matrix<Ring>& m, uint64_t budget, bool record,
                                       Control& control) {
    using Value = typename Ring::Value;
    Step<Ring> step;
    Matching<Ring> pivots;
    reserve_large(pivots, std::min(m.nrows, m.ncols()));
    std::vector<Cell> pivot_in(m.nrows, no_cell);
    std::vector<Column<Ring>> deferred;
    Accumulator<Ring> sum(ring, m.nrows);
    Chain<Ring> reduced, multipliers;
    const Value one = ring.value(1);

    // Slabs are never reallocated, so that pivots can point into them.
    const auto store = [&](const Chain<Ring>& chain) {
        if (step.storage.empty() || step.storage.back().size() + chain.size() > step.storage.back().capacity())
            step.storage.emplace_back().reserve(std::max<size_t>(chain.size(), std::min<size_t>(m.nnz(), 1 << 18)));
        Chain<Ring>& slab = step.storage.back();
        slab.insert(slab.end(), chain.begin(), chain.end());
        return Column<Ring>(slab.data() + slab.size() - chain.size(), slab.data() + slab.size());
    };

    uint64_t polled = 0;
    for (Cell j = 0; j < m.ncols(); ++j) {
        Column<Ring> column = m[j];
        multipliers.clear();
        if (pivot_in[column.lead().row] != no_cell) {
            sum.add(column, one);
            Cell row;
            Value value{};
            bool nonzero;
            while ((nonzero = sum.pop(row, value)) && pivot_in[row] != no_cell) {
                const Pivot<Ring>& pivot = pivots[pivot_in[row]];
                const Value factor = ring.product(ring.negative(ring.inverse(pivot.value)), value);
                sum.add(pivot.entries, factor);
                if (record) multipliers.emplace_back(pivot.column, factor);
                if (sum.work - polled > 1 << 15) polled = sum.work, control.poll();
            }
            if (sum.work > budget) return {};
            if (!nonzero) continue;
            reduced.clear();
            sum.drain(reduced);
            reduced.emplace_back(row, std::move(value));
            column = store(reduced);
        }
        if (!ring.is_unit(column.lead().value)) {
            deferred.push_back(column);
            step.rest_columns.push_back(j);
            continue;
        }
        pivot_in[column.lead().row] = Cell(pivots.size());
        pivots.push_back({column.lead().row, j, column.lead().value, column.tail()});
        if (!record) continue;
        step.combined.push_back(j);
        step.multipliers.entries.insert(step.multipliers.entries.end(), multipliers.begin(), multipliers.end());
        step.multipliers.close_column();
    }
    if (pivots.empty()) return {};

    if (deferred.empty() && !record) {  // nothing will follow a path, so the order does not matter
        step.matching = std::move(pivots);
    } else {
        step.matching.reserve(pivots.size());
        for (Cell t : pivot_in)
            if (t != no_cell) step.matching.push_back(std::move(pivots[t]));
    }
    step.rest.nrows = m.nrows - Cell(step.matching.size());
    if (!deferred.empty()) {
        const Triangle<Ring> triangle(ring, m.nrows, step.matching, control);
        const auto forecast = triangle.forecast(deferred);
        if (forecast.work > 4.0 * budget) return {};
        step.rest = triangle.morse_boundaries(deferred, forecast);
    }
    return step;
}

}  // namespace amt
