// Persistence pairs: the left-looking reduction of a matrix whose rows and columns keep a given order.
#pragma once

#include "engine/left_looking.hpp"

namespace amt {

// Some rows and columns of a matrix of words, in the order in which their cells enter.
struct Filtered {
    Cell nrows;
    const int64_t* starts;
    const Cell* cells;
    const int64_t *numerators, *denominators;  // no denominators: all are 1
    std::vector<Cell> rows, columns;
};

struct Persistence {
    std::vector<Cell> rows, columns;  // of the pairs
    // On request, the entries of the reduced column of each pair, which has 1 in its row.
    std::vector<Cell> cells, owners;
    std::vector<int64_t> numerators, denominators;
    bool fits = true;  // false if one of these entries is no fraction of words
};

template <class Ring>
Block<Ring> ordered(const Ring& ring, const Filtered& d, Control& control) {
    std::vector<Cell> place(d.nrows, no_cell);
    for (Cell i = 0; i < d.rows.size(); ++i) place[d.rows[i]] = i;
    const auto fill = [&](int, Cell j, Chain<Ring>& entries) {
        for (int64_t i = d.starts[d.columns[j]]; i < d.starts[d.columns[j] + 1]; ++i) {
            const Cell row = place[d.cells[i]];
            if (row == no_cell) continue;
            auto value = d.denominators ? ring.value(Fraction{d.numerators[i], d.denominators[i]})
                                        : ring.value(d.numerators[i]);
            if (!ring.is_zero(value)) entries.emplace_back(row, std::move(value));
        }
    };
    const auto ncols = Cell(d.columns.size());
    return {tabulate<Ring>(Cell(d.rows.size()), ncols, 8 * uint64_t(ncols), control, [] { return 0; }, fill),
            d.rows, d.columns};
}

// The flipped matrix has the same pairs, and is reduced instead unless `chains` are wanted.
template <class Field>
Persistence persistence_over(const Field& field, const Filtered& d, bool chains, Control& control) {
    Block<Field> block = ordered(field, d, control);
    block.flip(control);  // which also sorts the columns
    if (chains) block.flip(control);
    block.drop_zeros(control);
    control.report("persistence", block.columns.size());
    Persistence result;
    const auto step = left_looking(field, block.matrix, UINT64_MAX, false, control);
    if (!step) return result;
    each(Cell(step->matching.size()), control, [&](Cell t) {
        const Pivot<Field>& pivot = step->matching[t];
        result.rows.push_back(block.rows[pivot.row]);
        result.columns.push_back(block.columns[pivot.column]);
        if (!chains) return;
        const auto append = [&](Cell row, const typename Field::Value& value) {
            const Fraction entry = field.fraction(field.product(field.inverse(pivot.value), value));
            result.fits &= entry.numerator.is_small() && entry.denominator.is_small();
            result.cells.push_back(block.rows[row]);
            result.owners.push_back(t);
            result.numerators.push_back(entry.numerator.small());
            result.denominators.push_back(entry.denominator.small());
        };
        append(pivot.row, pivot.value);
        for (const auto& e : pivot.entries)
            if (e.row != pivot.row) append(e.row, e.value);
    });
    if (!chains) std::swap(result.rows, result.columns);
    return result;
}

// Over the prime field of characteristic p.
inline Persistence persistence(int64_t p, const Filtered& d, bool chains, Control& control) {
    if (p == 0) return persistence_over(Rationals{}, d, chains, control);
    if (p == 2) return persistence_over(GF2{}, d, chains, control);
    if (p <= INT32_MAX) return persistence_over(Modular{uint32_t(p), true}, d, chains, control);
    return persistence_over(LargeModular{p, true}, d, chains, control);
}

}  // namespace amt
