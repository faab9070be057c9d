// Short relations between the columns of a matrix, such as the differential after it would give.
//
// A relation starts from a column and a later one that cancels its first entry. It grows by any later column that
// cancels two entries of the sum at once, as the third face at a corner of a cell does, until the sum is zero.
// Nothing says that all are found, but each is exact.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "control.hpp"
#include "source.hpp"
#include "thresholds.hpp"

namespace amt {

// Compressed columns, with entries below 2^31.
struct Lines {
    Cell count = 0;
    const int64_t* starts = nullptr;
    const Cell* places = nullptr;
    const int64_t* values = nullptr;
};

class RelationSearch {
  public:
    using Relation = std::vector<Term>;

    RelationSearch(const Lines& columns, const Lines& rows)
        : columns_(columns), rows_(rows), sum_(rows.count), is_used_(columns.count) {}

    // Appends those that it finds with `seed` for their first column.
    void from(Cell seed, std::vector<Relation>& found) {
        if (columns_.starts[seed] == columns_.starts[seed + 1]) return;
        const Cell row = columns_.places[columns_.starts[seed]];
        const int64_t entry = columns_.values[columns_.starts[seed]];
        seed_ = seed, work_ = 0;
        for (int64_t i = rows_.starts[row]; i < rows_.starts[row + 1] && work_ < thresholds::relation_work; ++i) {
            if (rows_.places[i] <= seed || std::abs(rows_.values[i]) != std::abs(entry)) continue;
            add({seed, 1});
            add({rows_.places[i], rows_.values[i] == entry ? -1 : 1});
            while (nonzero_ && work_ < thresholds::relation_work && grow()) {}
            if (!nonzero_) {
                std::sort(terms_.begin(), terms_.end(), [](auto& a, auto& b) { return a.cell < b.cell; });
                found.push_back(terms_);
            }
            clear();
        }
    }

  private:
    void add(Term term) {
        terms_.push_back(term);
        is_used_[term.cell] = true;
        for (int64_t i = columns_.starts[term.cell]; i < columns_.starts[term.cell + 1]; ++i, ++work_) {
            int64_t& value = sum_[columns_.places[i]];
            if (!value) met_.push_back(columns_.places[i]), ++nonzero_;
            nonzero_ -= !(value += term.coefficient * columns_.values[i]);
        }
    }

    // Adds the column that cancels most, of those at the oldest entry of the sum where one cancels enough.
    bool grow() {
        for (Cell row : met_) {
            if (!sum_[row]) continue;
            Term best{};
            uint64_t most = std::min<uint64_t>(nonzero_, 2) - 1;
            for (int64_t i = rows_.starts[row]; i < rows_.starts[row + 1]; ++i, ++work_) {
                const Term term{rows_.places[i], rows_.values[i] == sum_[row] ? -1 : 1};
                if (term.cell < seed_ || is_used_[term.cell] || std::abs(rows_.values[i]) != std::abs(sum_[row]))
                    continue;
                if (const uint64_t count = cancelled_by(term); count > most) most = count, best = term;
            }
            if (best.coefficient) return add(best), true;
            if (work_ >= thresholds::relation_work) break;
        }
        return false;
    }

    uint64_t cancelled_by(Term term) {
        uint64_t count = 0;
        for (int64_t i = columns_.starts[term.cell]; i < columns_.starts[term.cell + 1]; ++i, ++work_)
            count += sum_[columns_.places[i]] == -term.coefficient * columns_.values[i];
        return count;
    }

    void clear() {
        for (Cell row : met_) sum_[row] = 0;
        for (const Term& term : terms_) is_used_[term.cell] = false;
        met_.clear(), terms_.clear(), nonzero_ = 0;
    }

    const Lines columns_, rows_;
    std::vector<int64_t> sum_;
    std::vector<uint8_t> is_used_;
    std::vector<Cell> met_;  // the rows in which the sum is not zero, and some in which it was
    Relation terms_;
    Cell seed_ = 0;
    uint64_t nonzero_ = 0, work_ = 0;
};

// Those whose first columns are from `first` to before `last`, in the order of these.
inline std::vector<RelationSearch::Relation> short_relations(const Lines& columns, const Lines& rows, Cell first,
                                                             Cell last, Control& control) {
    constexpr uint64_t grain = 64;
    control.require((8 * uint64_t(rows.count) + columns.count) * control.threads(), "the search for relations");
    std::vector<std::optional<RelationSearch>> searches(control.threads());
    std::vector<std::vector<RelationSearch::Relation>> parts((last - first) / grain + 1);
    control.parallel(last - first, grain, [&](unsigned worker, uint64_t begin, uint64_t end) {
        control.report("seeking relations", last - first - begin);
        if (!searches[worker]) searches[worker].emplace(columns, rows);
        for (uint64_t i = begin; i < end; ++i) searches[worker]->from(Cell(first + i), parts[begin / grain]);
    });
    std::vector<RelationSearch::Relation> found;
    for (auto& part : parts) std::move(part.begin(), part.end(), std::back_inserter(found));
    return found;
}

}  // namespace amt
