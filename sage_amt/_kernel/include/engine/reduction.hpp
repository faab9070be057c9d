// The reduction of a complex: its differentials in turn, each without the cells that others have matched.
#pragma once

#include <map>

#include "elimination.hpp"
#include "exchange.hpp"
#include "relations.hpp"

namespace amt {

// The differentials that leave the degrees first..last, from a source or stored.
struct Task {
    const Source* source = nullptr;
    std::map<int, View> stored;
    int first = 0, last = -1;
    bool use_previous = false;  // the differential before `first` is there too, to rule cells out
    Plan plan;
};

// A reduction over some ring.
class Reduction {
  public:
    virtual ~Reduction() = default;
    virtual void reduce(const Task& task, Control& control) = 0;
    // Goes on from light pivots, modulo a number; their matrix is the differential that leaves degree 1.
    // Some rows and columns are dropped, and so many of the `lightest` columns are the first to give pivots.
    virtual void reduce_after(const LightElimination& light, const std::vector<Cell>& rows,
                              const std::vector<Cell>& columns, size_t lightest, const Plan& plan,
                              Control& control) = 0;
    virtual Exchange product(const View& a, const View& b, Control& control) const = 0;

    // For a degree from first - 1 to last.
    virtual std::vector<Cell> critical(int k) const = 0;

    // For the differential that leaves a degree from first to last.
    virtual Cell rank(int k) const = 0;
    virtual std::vector<int64_t> pivot_numbers(int k) const = 0;
    virtual std::vector<Milestone> milestones(int k) const = 0;
    virtual Exchange rest(int k, std::vector<Cell>& rows, std::vector<Cell>& columns) const = 0;
    virtual Exchange apply(Map map, int k, bool dual, const View& chains, Control& control) = 0;
};

template <class Ring>
class ReductionOver : public Reduction {
  public:
    using Exact = typename Ring::Exact;

    explicit ReductionOver(Ring ring) : ring_(std::move(ring)) {}

    void reduce(const Task& task, Control& control) override {
        try {
            reduce_over(ring_, task, control);
        } catch (const Overflow&) {  // only reading an entry lets it come this far
            if constexpr (std::is_same_v<Ring, Exact>)
                throw;
            else
                reduce_over(ring_.exact(), task, control);
        }
    }

    void reduce_after(const LightElimination& light, const std::vector<Cell>& rows,
                      const std::vector<Cell>& columns, size_t lightest, const Plan& plan,
                      Control& control) override {
        if constexpr (std::is_same_v<Ring, Exact>) {
            Flags& lower = matched_[0] = Flags(light.matrix().nrows);
            Flags& upper = matched_[1] = Flags(light.matrix().ncols());
            outcomes_.clear();
            Outcome<Exact>& outcome = outcomes_.try_emplace(1, ring_).first->second;
            LightResidues<Ring> start(ring_, light, rows, columns, lightest, control);
            Elimination<Ring>(ring_, plan, 1, false, lower, upper, outcome, control)
                .run_after(std::move(start.block), std::move(start.pivots), start.preferred);
        } else {
            throw std::invalid_argument("light pivots are finished modulo a number");
        }
    }

    Exchange product(const View& a, const View& b, Control& control) const override {
        const Exact ring = ring_.exact();
        return exported(ring, amt::product(ring, imported(ring, a, control), imported(ring, b, control), control));
    }

    std::vector<Cell> critical(int k) const override {
        const Flags& matched = matched_.at(k);
        std::vector<Cell> cells;
        for (Cell i = 0; i < matched.size(); ++i)
            if (!matched[i]) cells.push_back(i);
        return cells;
    }

    Cell rank(int k) const override { return outcomes_.at(k).rank; }

    std::vector<int64_t> pivot_numbers(int k) const override {
        const auto& numbers = outcomes_.at(k).pivot_numbers;
        return {numbers.begin(), numbers.end()};
    }

    std::vector<Milestone> milestones(int k) const override { return outcomes_.at(k).milestones; }

    Exchange rest(int k, std::vector<Cell>& rows, std::vector<Cell>& columns) const override {
        const Block<Exact>& block = outcomes_.at(k).rest;
        rows = block.rows;
        columns = block.columns;
        return exported(ring_.exact(), block.matrix);
    }

    Exchange apply(Map map, int k, bool dual, const View& chains, Control& control) override {
        const Cell lower = Cell(matched_.at(k - 1).size()), upper = Cell(matched_.at(k).size());
        const Exact ring = ring_.exact();
        Matrix<Exact> images =
            outcomes_.at(k).maps.apply(map, dual, imported(ring, chains, control), std::max(lower, upper), control);
        images.nrows = (map == Map::project) != dual ? lower : upper;
        return exported(ring, images);
    }

  private:
    using Flags = std::vector<uint8_t>;

    template <class R>
    static Matrix<R> differential(const R& ring, const Task& task, int k, Control& control) {
        if (!task.source) return imported(ring, task.stored.at(k), control);
        const Source& source = *task.source;
        control.report("building", source.size(k));
        return tabulate<R>(
            source.size(k - 1), source.size(k), 16 * uint64_t(source.size(k)), control,
            [] { return std::vector<Term>(); },
            [&](auto& terms, Cell j, Chain<R>& entries) {
                source.collected_boundary(k, j, terms);
                append_nonzero(ring, terms.size(), entries, [&, term = terms.data()](size_t i) {
                    return std::pair(term[i].cell, ring.value(term[i].coefficient));
                });
            });
    }

    // A matched cell can be left out of the neighbouring differential (remark 1.3(c) of the paper).
    // The steepest edges of the next differential are found first, so that both sides shrink.
    template <class R>
    void reduce_over(const R& ring, const Task& task, Control& control) {
        matched_.clear();
        outcomes_.clear();
        if (task.first > task.last) return;
        const auto fetch = [&](int k) {
            Matrix<R> m = differential(ring, task, k, control);
            matched_[k - 1].resize(m.nrows);
            matched_[k].resize(m.ncols());
            return m;
        };
        if (task.use_previous) {
            const Matrix<R> previous = fetch(task.first - 1);
            Flags& matched = matched_[task.first - 1];
            steepest_edges(ring, previous, control, [&](Cell, Cell j) { matched[j] = true; });
        }
        Plan plan = task.plan;
        plan.last = task.last;
        Matrix<R> next = fetch(task.first);
        Flags promised;  // the rows of the steepest edges of `next`
        for (int k = task.first; k <= task.last; ++k) {
            Flags &lower = matched_[k - 1], &upper = matched_[k];
            Block<R> block{std::exchange(next, {}), numbers(lower.size()), numbers(upper.size())};
            const Flags kept = std::exchange(promised, Flags(upper.size()));
            if (k < task.last) {
                next = fetch(k + 1);
                if (task.plan.rounds)
                    steepest_edges(ring, next, control, [&](Cell row, Cell) { promised[row] = true; });
            }
            block.restrict([&](Cell i) { return !lower[i]; }, [&](Cell j) { return !promised[j]; }, control);
            const bool relied_on = std::find(kept.begin(), kept.end(), true) != kept.end();
            Outcome<Exact>& outcome = outcomes_.try_emplace(k, ring_.exact()).first->second;
            const bool ordered = seems_ordered(block.matrix);
            Elimination<R>(ring, plan, k, relied_on, lower, upper, outcome, control).run(std::move(block), ordered);
        }
        for (auto& [k, outcome] : outcomes_) {
            Block<Exact>& rest = outcome.rest;
            const Flags& upper = matched_[k];
            rest.restrict([](Cell) { return true; }, [&](Cell j) { return !upper[j]; }, control);
        }
    }

    static std::vector<Cell> numbers(size_t count) {
        auto cells = large_vector<Cell>(count);
        std::iota(cells.begin(), cells.end(), 0);
        return cells;
    }

    Ring ring_;
    std::map<int, Flags> matched_;
    std::map<int, Outcome<Exact>> outcomes_;
};

inline LightElimination* light_elimination(const View& m, int largest, Control& control) {
    return new LightElimination(imported(SmallIntegers{}, m, control), largest, control);
}

inline void light_pivots(const LightElimination& light, std::vector<Cell>& rows, std::vector<Cell>& columns) {
    for (const auto& pivot : light.pivots()) {
        rows.push_back(pivot.row);
        columns.push_back(pivot.column);
    }
}

inline bool vanishes_under(const LightElimination& light, const View& functionals, Control& control) {
    return light.vanishes_under(imported(SmallIntegers{}, functionals, control), control);
}

inline bool relations_hold(const LightElimination& light, const View& relations, bool of_rows, uint32_t p,
                           Control& control) {
    const Modular field{p, true};
    return hold_modulo(field, light, imported(field, relations, control), of_rows, control);
}

// What the light pivots leave of some `columns`, on some of the live `rows`.
inline Exchange reduced_columns(const LightElimination& light, const View& columns, const std::vector<Cell>& rows,
                                Control& control) {
    const Matrix<SmallIntegers> m = imported(SmallIntegers{}, columns, control);
    std::vector<Column<SmallIntegers>> given;
    for (Cell j = 0; j < m.ncols(); ++j) given.push_back(m[j]);
    std::vector<uint8_t> wanted(m.nrows);
    for (Cell row : rows) wanted.at(row) = true;
    return exported(Integers{}, light.core(given, wanted, control));
}

template <class Ring>
Reduction* reduction_over(Ring ring) {
    return new ReductionOver<Ring>(std::move(ring));
}

inline Reduction* over_integers() { return reduction_over(SmallIntegers{}); }

inline Reduction* over_residues(const Integer& n, bool prime) {
    if (n.is(2)) return reduction_over(GF2{});
    if (n.is_small() && n.small() <= INT32_MAX) return reduction_over(Modular{uint32_t(n.small()), prime});
    return reduction_over(LargeModular{n, prime});
}

inline Reduction* over_rationals(const std::vector<Integer>& primes, bool inverted) {
    return reduction_over(SmallRationals{{}, {primes, inverted}});
}

}  // namespace amt
