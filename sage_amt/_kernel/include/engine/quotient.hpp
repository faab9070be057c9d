// What some pivots leave of other columns, without reducing one of these.
//
// Modulo the pivot columns, each row is a combination of the live rows, which have no pivot: its image. The
// images are found by substitution, for a slab of live rows at a time, and a column leaves the same combination
// of them. So the cost is one pass over the matrix for each slab, however many columns there are to a row.
#pragma once

#include <random>

#include "dispatch.hpp"
#include "sums.hpp"

namespace amt {

template <class Sums>
class Quotient {
  public:
    using Ring = typename Sums::Ring;
    using Row = typename Sums::Row;

    // The `pivots` are units, in the order of a sweep, and the rows of their columns increase. Of the columns of
    // `m`, those in the increasing list `tested` are asked about.
    Quotient(const Ring& ring, const Matrix<Ring>& m, const Pivot<Ring>* pivots, size_t count,
             std::vector<Cell> tested, Control& control)
        : ring_(ring), sums_(ring), m_(m), tested_(std::move(tested)), control_(control) {
        std::vector<uint8_t> is_live(m.nrows, true);
        uint64_t nnz = 0;
        for (size_t t = count; t--;) {
            is_live[pivots[t].row] = false;
            matched_.push_back(pivots[t].row);
            nnz += pivots[t].entries.size();
        }
        for (Cell row = 0; row < m.nrows; ++row)
            if (is_live[row]) live_.push_back(row);
        // A long column is cut in two: its live rows stand apart, since all but one slab of them count as zero.
        edges_ = tabulate<Ring>(
            m.nrows, Cell(2 * count), nnz, control, [] { return 0; },
            [&](int, Cell j, Chain<Ring>& edges) {
                const Pivot<Ring>& pivot = pivots[count - 1 - j / 2];
                const bool is_cut = pivot.entries.size() > thresholds::long_column;
                if (j % 2 && !is_cut) return;
                const auto weight = ring.negative(ring.inverse(pivot.value));
                for (const auto& e : pivot.entries)
                    if (!is_cut || is_live[e.row] == j % 2)
                        edges.emplace_back(e.row, ring.product(weight, e.value));
            });
        if (2 * tested_.size() < m.ncols())  // the entries that lie ahead should be those that come next
            few_ = tabulate<Ring>(
                m.nrows, Cell(tested_.size()), tested_.size(), control, [] { return 0; },
                [&](int, Cell i, Chain<Ring>& entries) {
                    entries.insert(entries.end(), m[tested_[i]].begin(), m[tested_[i]].end());
                });
    }

    // Asks only about these live rows, which increase.
    void keep_only(std::vector<Cell> rows) { live_ = std::move(rows); }

    size_t slabs() const { return (live_.size() + Sums::width - 1) / Sums::width; }

    // The columns that leave something. inspect(images) sees each slab.
    template <class Inspect>
    std::vector<Cell> nonzero(Inspect inspect) const {
        std::vector<uint8_t> flags(tested_.size());
        each_slab(inspect,
                  [&](size_t, size_t i, Cell, const Row&) { __atomic_store_n(&flags[i], true, __ATOMIC_RELAXED); });
        return flagged(flags);
    }

    // Those that leave something under one slab of random functionals, which is nearly all that do.
    std::vector<Cell> seemingly_nonzero() const {
        auto images = large_vector<Row>(m_.nrows);
        std::mt19937_64 random(tested_.size());
        for (Cell row : live_)
            for (uint64_t bits = random(), lane = 0; lane < std::min<Cell>(Sums::width, 64); ++lane)
                if (bits >> lane & 1) sums_.set(images[row], Cell(lane), ring_.value(1));
        substitute(images.data(), 0, no_cell);
        std::vector<uint8_t> flags(tested_.size());
        control_.parallel(tested_.size(), entries_per_poll, [&](unsigned, uint64_t begin, uint64_t end) {
            evaluate(images.data(), begin, end, [&](size_t i, const Row&) { flags[i] = true; });
        });
        return flagged(flags);
    }

    // Whether what the columns leave vanishes under all `functionals`, which are given on the live rows.
    template <class Inspect>
    bool is_annihilated_by(const Matrix<Ring>& functionals, Inspect inspect) const {
        std::atomic<bool> vanishes{true};
        control_.parallel(functionals.ncols(), Sums::width, [&](unsigned, uint64_t begin, uint64_t end) {
            auto images = large_vector<Row>(m_.nrows);
            for (uint64_t i = begin; i < end; ++i)
                for (const auto& e : functionals[Cell(i)]) sums_.set(images[e.row], Cell(i - begin), e.value);
            substitute(images.data(), 0, no_cell);
            vectorised(instructions_, [&] { inspect(images); });
            evaluate(images.data(), 0, tested_.size(), [&](size_t, const Row&) { vanishes = false; });
        });
        return vanishes;
    }

    // What the columns leave, on the live rows.
    Matrix<Ring> left() const {
        std::vector<std::vector<std::pair<Cell, Entry<Ring>>>> found(slabs() * parts());
        each_slab([](const auto&) {},
                  [&](size_t task, size_t i, Cell first, const Row& row) {
                      auto& entries = found[task];
                      if (entries.size() + Sums::width > entries.capacity())
                          control_.require(2 * entries.size() * sizeof entries[0], "a core");
                      for (Cell lane = 0; lane < std::min<size_t>(Sums::width, live_.size() - first); ++lane)
                          if (auto value = sums_.get(row, lane); !ring_.is_zero(value))
                              entries.emplace_back(Cell(i), Entry<Ring>(first + lane, std::move(value)));
                  });
        Matrix<Ring> rest{Cell(live_.size()), large_vector<uint64_t>(tested_.size() + 2), {}};
        for (const auto& entries : found)
            for (const auto& [i, entry] : entries) ++rest.starts[i + 2];
        std::partial_sum(rest.starts.begin(), rest.starts.end(), rest.starts.begin());
        control_.require(rest.starts.back() * sizeof(Entry<Ring>), "a core");
        rest.entries = large_vector<Entry<Ring>>(rest.starts.back());
        for (auto& entries : found) {
            control_.poll();
            for (auto& [i, entry] : std::exchange(entries, {}))
                rest.entries[rest.starts[i + 1]++] = std::move(entry);
        }
        rest.starts.pop_back();
        return rest;
    }

  private:
    bool is_small() const { return m_.nnz() * slabs() < 4 * entries_per_poll; }

    // Where the slabs are too few for the threads, these share the columns of each.
    size_t parts() const { return is_small() || slabs() >= 4 * control_.threads() ? 1 : control_.threads(); }

    std::vector<Cell> flagged(const std::vector<uint8_t>& flags) const {
        std::vector<Cell> columns;
        for (size_t i = 0; i < tested_.size(); ++i)
            if (flags[i]) columns.push_back(tested_[i]);
        return columns;
    }

    // Calls visit(task, i, first live row of the slab, row) wherever the i-th column leaves something in a slab.
    template <class Inspect, class Visit>
    void each_slab(Inspect inspect, Visit visit) const {
        control_.require(uint64_t(m_.nrows) * sizeof(Row) * control_.threads(), "the images of the rows");
        std::vector<std::vector<Row>> workers(control_.threads());
        const size_t parts = this->parts(), tasks = slabs() * parts;
        control_.parallel(tasks, is_small() ? tasks + 1 : 1, [&](unsigned worker, uint64_t task, uint64_t end) {
            std::vector<Row>& images = workers[worker];
            if (images.empty()) images = large_vector<Row>(m_.nrows);
            for (; task < end; ++task) {
                const Cell first = Cell(task / parts * Sums::width);
                const Cell last = Cell(std::min<size_t>(first + Sums::width, live_.size()));
                control_.report("images of the rows", live_.size() - first);
                for (Cell i = first; i < last; ++i) sums_.set(images[live_[i]], i - first, ring_.value(1));
                substitute(images.data(), live_[first], live_[last - 1] + 1);
                vectorised(instructions_, [&] { inspect(images); });
                const size_t part = task % parts;
                evaluate(images.data(), tested_.size() * part / parts, tested_.size() * (part + 1) / parts,
                         [&](size_t i, const Row& row) { visit(task, i, first, row); });
                for (Cell i = first; i < last; ++i) images[live_[i]] = Row();
            }
        });
    }

    // Runs body(i) on [begin, end) with vector instructions, and polls in between.
    template <class Body>
    void in_steps(size_t begin, size_t end, Body body) const {
        for (; begin < end; begin += steps_per_poll) {
            control_.poll();
            const auto loop = [&] {
                for (size_t i = begin, last = std::min<size_t>(end, begin + steps_per_poll); i < last; ++i) body(i);
            };
            if constexpr (std::is_trivially_copyable_v<Row>)
                vectorised(instructions_, loop);
            else
                loop();
        }
    }

    // The images are read at random, and the ends of the columns cannot be predicted, so the processor is told.
    void add(typename Sums::Sum& sum, const Row* images, const Matrix<Ring>& m, Column<Ring> column) const {
        const Entry<Ring>* const end = m.entries.data() + m.nnz();
        for (const auto& e : column) {
            __builtin_prefetch(images + (&e)[std::min(thresholds::look_ahead, end - 1 - &e)].row);
            sums_.add(sum, images[e.row], e.value);
        }
    }

    // Finds the images of the matched rows, given that the live ones outside [first, last) have none.
    void substitute(Row* images, Cell first, Cell last) const {
        in_steps(0, matched_.size(), [&](size_t t) {
            typename Sums::Sum sum{};
            add(sum, images, edges_, edges_[Cell(2 * t)]);
            if (const Column<Ring> live = edges_[Cell(2 * t + 1)]; !live.empty()) {
                const auto from = [&](Cell row) {
                    return std::partition_point(live.begin(), live.end(),
                                                [&](const auto& e) { return e.row < row; });
                };
                add(sum, images, edges_, {from(first), from(last)});
            }
            sums_.take(sum, images[matched_[t]]);
        });
    }

    template <class Visit>
    void evaluate(const Row* images, size_t begin, size_t end, Visit visit) const {
        const Matrix<Ring>& m = few_ ? *few_ : m_;
        in_steps(begin, end, [&](size_t i) {
            typename Sums::Sum sum{};
            Row row;
            add(sum, images, m, m[few_ ? Cell(i) : tested_[i]]);
            sums_.take(sum, row);
            if (row.any()) visit(i, row);
        });
    }

    const Ring& ring_;
    const Sums sums_;
    const Matrix<Ring>& m_;
    const std::vector<Cell> tested_;
    std::optional<Matrix<Ring>> few_;  // a copy of those
    Control& control_;
    const Instructions instructions_ = available_instructions();
    std::vector<Cell> live_, matched_;  // the latter in the order of substitution
    Matrix<Ring> edges_;                // two columns for each of those, which add up to its image
};

}  // namespace amt
