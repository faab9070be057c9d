// Rounds of Morse matchings on a whole complex of polynomials, from the engine's matchings, paths and maps.
#pragma once

#include <deque>
#include <variant>

#include "coded.hpp"
#include "engine/maps.hpp"

namespace amt {

// Degrees count from 0, and the differential k goes from the degree k + 1 to k.
class Rounds {
  public:
    Rounds(const Polynomials& ring, bool record) : ring_(ring), record_(record) {}

    void append(const Incoming& m, Control& control) {
        if (roles_.empty()) roles_.emplace_back(m.codes.nrows);
        if (roles_.back().size() != m.codes.nrows) throw std::invalid_argument("the differentials do not fit");
        roles_.emplace_back(m.codes.ncols);
        maps_.emplace_back(ring_);
        ring_.watch(control);
        try {
            if (!record_ && Tabled::suits(m.values.size(), m.codes.nnz))
                return append_over(tabled_ ? *tabled_ : tabled_.emplace(ring_), m, control);
        } catch (const TooManyValues&) {
        }
        append_over(ring_, m, control);
    }

    // One round of the generic engine, pair for pair; false if no unit is left. An Overflow spoils the complex.
    bool round(Control& control) {
        ring_.watch(control);
        std::vector<Pairs> pairs(blocks_.size());
        for (size_t k = 0; k < blocks_.size(); ++k)
            with_block(k, [&](const auto& ring, const auto& block) {
                steepest_edges(ring, block.matrix, control,
                               [&](Cell i, Cell j) { match(k, block.rows[i], block.columns[j], pairs[k]); });
            });
        for (size_t k = 0; k < blocks_.size(); ++k)
            if (pairs[k].empty())
                with_block(k, [&](const auto& ring, const auto& block) {
                    match_greedily(k, ring, block, pairs[k], control);
                });
        bool progress = false;
        for (size_t k = 0; k < blocks_.size(); ++k) {
            if ((k && !pairs[k - 1].empty()) || (k + 1 < pairs.size() && !pairs[k + 1].empty())) prune(k, control);
            if (!pairs[k].empty())
                with_block(k, [&](const auto& ring, auto& block) {
                    progress |= cancel(k, ring, block, located(block, pairs[k]), false, control);
                });
        }
        return progress;
    }

    // For ranks, where any pivots will do: steep ones while they pay, and then those of Markowitz, as long as a
    // round matches that `share` of the shorter side. After an Overflow it stops, at a sound complex.
    void eliminate(double share, Control& control) {
        ring_.watch(control);
        const auto step = [&](size_t k, bool steep) {
            bool is_taken = false;
            with_block(k, [&](const auto& ring, auto& block) {
                const auto& m = block.matrix;
                auto matching = steep ? steepness_matching(ring, m, control) : markowitz_matching(ring, m, control);
                const double least = (steep ? thresholds::least_matched : share) * std::min(m.nrows, m.ncols());
                is_taken = !matching.empty() && matching.size() >= least &&
                           cancel(k, ring, block, std::move(matching), steep, control);
            });
            return is_taken;
        };
        for (const bool steep : {true, false})
            for (bool progress = true; std::exchange(progress, false);)
                for (size_t k = 0; k < blocks_.size(); ++k) {
                    prune(k, control);
                    try {
                        while (step(k, steep)) progress = true;
                    } catch (const Overflow&) {
                    }
                }
    }

    std::vector<Cell> critical(size_t k) const {
        std::vector<Cell> cells;
        for (Cell i = 0; i < roles_.at(k).size(); ++i)
            if (roles_[k][i] == unmatched) cells.push_back(i);
        return cells;
    }

    Cell rank(size_t k) const { return Cell(std::count(roles_.at(k).begin(), roles_[k].end(), as_row)); }

    // What is left of a differential, on all critical cells.
    Outgoing rest(size_t k, Control& control) {
        const std::vector<Cell> rows = critical(k);
        const Positions place(rows);
        Outgoing result;
        with_block(k, [&](const auto& ring, const auto& block) {
            decltype(block.matrix) m;
            m.nrows = Cell(rows.size());
            Cell j = 0;
            for (Cell cell : critical(k + 1)) {
                if (j < block.columns.size() && block.columns[j] == cell)
                    for (const auto& e : block.matrix[j++])
                        m.entries.emplace_back(place(block.rows[e.row]), e.value);
                m.close_column();
            }
            result = encoded(ring, m, control);
        });
        return result;
    }

    Outgoing apply(Map map, size_t k, bool dual, const Incoming& chains, Control& control) {
        ring_.watch(control);
        const Cell lower = Cell(roles_.at(k).size()), upper = Cell(roles_.at(k + 1).size());
        if (chains.codes.nrows != ((map == Map::lift) != dual ? upper : lower))
            throw std::invalid_argument("the chains do not fit the differential");
        auto images = maps_[k].apply(map, dual, decoded(ring_, chains, control), std::max(lower, upper), control);
        images.nrows = (map == Map::project) != dual ? lower : upper;
        return encoded(ring_, images, control);
    }

  private:
    enum Role : uint8_t { unmatched, as_row, as_column };
    using Pairs = std::vector<std::pair<Cell, Cell>>;  // of cells, in the order of a Matching

    template <class Ring>
    void append_over(const Ring& ring, const Incoming& m, Control& control) {
        Block<Ring> block{decoded(ring, m, control), std::vector<Cell>(m.codes.nrows),
                          std::vector<Cell>(m.codes.ncols)};
        std::iota(block.rows.begin(), block.rows.end(), 0);
        std::iota(block.columns.begin(), block.columns.end(), 0);
        block.drop_zeros(control);
        blocks_.emplace_back(std::move(block));
    }

    // Calls work(ring, block). If the tables overflow, that has changed nothing, and is done again without them.
    template <class Work>
    void with_block(size_t k, Work work) {
        if (auto* block = std::get_if<Block<Tabled>>(&blocks_.at(k))) try {
                return work(*tabled_, *block);
            } catch (const TooManyValues&) {
                Block<Polynomials> full{
                    {block->matrix.nrows, block->matrix.starts, {}}, block->rows, block->columns};
                for (const auto& e : block->matrix.entries)
                    full.matrix.entries.emplace_back(e.row, tabled_->polynomial(e.value));
                blocks_[k] = std::move(full);
            }
        work(ring_, std::get<Block<Polynomials>>(blocks_[k]));
    }

    void match(size_t k, Cell row, Cell column, Pairs& pairs) {
        pairs.emplace_back(row, column);
        roles_[k][row] = as_row;
        roles_[k + 1][column] = as_column;
    }

    // From the shortest column on, the last unit in a row that no chosen column meets.
    template <class Ring>
    void match_greedily(size_t k, const Ring& ring, const Block<Ring>& block, Pairs& pairs, Control& control) {
        const Matrix<Ring>& m = block.matrix;
        std::vector<Cell> order(m.ncols());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](Cell a, Cell b) { return m[a].size() < m[b].size(); });
        std::vector<uint8_t> met(m.nrows);
        for (Cell i = 0; i < m.nrows; ++i) met[i] = roles_[k][block.rows[i]];
        each(m.ncols(), control, [&](Cell turn) {
            const Cell j = order[turn];
            if (roles_[k + 1][block.columns[j]] != unmatched) return;
            for (Column<Ring> left = m[j]; !left.empty(); left = left.tail()) {
                if (met[left.lead().row] || !ring.is_unit(left.lead().value)) continue;
                match(k, block.rows[left.lead().row], block.columns[j], pairs);
                for (const auto& e : m[j]) met[e.row] = true;
                return;
            }
        });
    }

    // Drops the cells that the neighbouring differentials have matched.
    void prune(size_t k, Control& control) {
        with_block(k, [&](const auto&, auto& block) {
            block.restrict([&](Cell i) { return roles_[k][i] != as_column; },
                           [&](Cell j) { return roles_[k + 1][j] != as_row; }, control);
        });
    }

    template <class Ring>
    static Matching<Ring> located(const Block<Ring>& block, const Pairs& pairs) {
        const Positions row_of(block.rows), column_of(block.columns);
        Matching<Ring> matching;
        for (const auto& pair : pairs) {
            const Cell i = row_of(pair.first), j = column_of(pair.second);
            if (i == no_cell || j == no_cell) throw std::invalid_argument("the matrices are not a complex");
            const Column<Ring> column = block.matrix[j];
            const auto entry =
                std::find_if(column.begin(), column.end(), [&](const auto& e) { return e.row == i; });
            matching.push_back({i, j, entry->value, column});
        }
        return matching;
    }

    // Replaces a differential by that of the Morse complex; if `only_if_sparse`, not by a much fuller one.
    template <class Ring>
    bool cancel(size_t k, const Ring& ring, Block<Ring>& block, Matching<Ring> matching, bool only_if_sparse,
                Control& control) {
        const Matrix<Ring>& m = block.matrix;
        control.report("reducing", uint64_t(m.nrows) + m.ncols());
        Step<Ring> step;
        step.matching = std::move(matching);
        std::vector<uint8_t> lower(m.nrows), upper(m.ncols());
        step.each_pair([&](Cell i, Cell j) { lower[i] = upper[j] = true; });
        Block<Ring> rest;
        std::vector<Column<Ring>> columns;
        for (Cell i = 0; i < m.nrows; ++i)
            if (!lower[i]) rest.rows.push_back(block.rows[i]);
        for (Cell j = 0; j < m.ncols(); ++j) {
            if (upper[j]) continue;
            rest.columns.push_back(block.columns[j]);
            columns.push_back(m[j]);
        }
        const Triangle<Ring> triangle(ring, m.nrows, step.matching, control);
        const auto forecast = triangle.forecast(columns);
        if (only_if_sparse && forecast.nnz > thresholds::most_fill_in * m.nnz()) return false;
        rest.matrix = triangle.morse_boundaries(columns, forecast);
        if constexpr (std::is_same_v<Ring, Polynomials>)
            if (record_) maps_[k].record(ring_, block, step, control);
        step.each_pair([&](Cell i, Cell j) {
            roles_[k][block.rows[i]] = as_row;
            roles_[k + 1][block.columns[j]] = as_column;
        });
        block = std::move(rest);
        block.drop_zeros(control);
        return true;
    }

    const Polynomials ring_;
    std::optional<Tabled> tabled_;
    const bool record_;
    std::vector<std::vector<Role>> roles_;  // of each cell
    std::vector<std::variant<Block<Polynomials>, Block<Tabled>>> blocks_;
    std::deque<Maps<Polynomials>> maps_;
};

}  // namespace amt
