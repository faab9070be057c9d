// The dense finish: panels of columns, held densely, sweep over sparse pivot columns.
//
// One vector operation applies an entry of a pivot column to a whole panel, so the cost is at most
// that of dense elimination and far less while the pivot columns stay sparse. Threads sweep their
// own panels over the pivots published so far and take turns, in the order of the columns, to add
// new ones. A panel meets the same pivots in the same order however many threads there are.
#pragma once

#include <functional>

#include "dispatch.hpp"
#include "lanes.hpp"
#include "plan.hpp"
#include "thresholds.hpp"
#include "traversal.hpp"

namespace amt {

// Lets numbered tasks do their last part in order.
class Turns {
  public:
    explicit Turns(size_t count) : passed_(count + 1) {}

    // Whether the turn of `task` has come, after waiting a little for it.
    bool has_come(size_t task) {
        std::unique_lock<std::mutex> lock(mutex_);
        return changed_.wait_for(lock, std::chrono::milliseconds(2), [&] { return next_ == task; });
    }

    // May be called before the turn has come.
    void pass(size_t task) {
        std::lock_guard<std::mutex> lock(mutex_);
        for (passed_[task] = true; passed_[next_];) ++next_;
        changed_.notify_all();
    }

  private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<bool> passed_;
    size_t next_ = 0;
};

// Thrown when the work passes the limit that the caller has set.
struct TooCostly : std::exception {};

// Told between epochs the operations so far, and about how many are to come. It may throw.
using Forecast = std::function<void(double spent, double ahead)>;

template <class Lanes>
class PanelElimination {
  public:
    using Ring = typename Lanes::Ring;
    using Row = typename Lanes::Row;

    // It starts from the pivots `given`, in whose order each column is zero in the rows of earlier ones.
    PanelElimination(const Ring& ring, const Matrix<Ring>& m, bool record, uint64_t budget, Control& control,
                     Matching<Ring> given = {})
        : ring_(ring),
          m_(m),
          record_(record),
          budget_(budget),
          control_(control),
          pivots_(std::move(given)),
          published_(pivots_.size()),
          workers_(control.threads()) {
        control.require(uint64_t(m.nrows) * sizeof(Row) * panels_per_task * control.threads(), "the dense finish");
        for (auto& pivot : pivots_) {
            prepare(ring_, pivot);
            pivot_rows_.push_back(pivot.row);
        }
        pivots_.resize(std::min<size_t>(m.nrows, pivots_.size() + m.ncols()));
        pivot_rows_.resize(pivots_.size());
        step_.storage.reserve(pivots_.size());
    }

    Step<Ring> run(const Forecast& forecast) && {
        const uint64_t epoch =
            grain * std::max(thresholds::panels_per_epoch, m_.ncols() / grain / thresholds::epochs);
        const size_t window = std::max<size_t>(1, m_.ncols() / thresholds::parts_per_window / epoch);
        std::vector<uint64_t> marks{0};  // the work before each epoch
        for (uint64_t first = 0; first < m_.ncols() && rank() < m_.nrows; first += epoch) {
            const uint64_t last = std::min<uint64_t>(m_.ncols(), first + epoch);
            find_pivots(Cell(first), Cell(last));
            marks.push_back(work_);
            if (marks.size() > window && last < m_.ncols() && rank() < m_.nrows)
                forecast(work(), (work() - marks.rbegin()[window]) / (window * epoch) * (m_.ncols() - last));
        }
        pivots_.resize(published_);
        reduce_deferred();
        step_.matching.assign(pivots_.rbegin(), pivots_.rend());
        return std::move(step_);
    }

    // Among the columns from `first` to before `last`, or else among those that have these places in `order`.
    void find_pivots(Cell first, Cell last, const Cell* order = nullptr) {
        Turns turns((uint64_t(last - first) + grain - 1) / grain);
        control_.parallel(last - first, grain, [&](unsigned worker, uint64_t begin, uint64_t end) {
            control_.report("dense finish", m_.ncols() - first - begin);
            std::vector<Panel*> nonzero;
            const Cell count = Cell((end - begin + width - 1) / width);
            std::vector<Panel>& panels = panels_of(worker, count);
            for (Cell i = 0; i < count && published_ < m_.nrows; ++i) {
                Panel& panel = panels[nonzero.size()];
                load(panel, m_, first + Cell(begin) + i * width, first + end, order);
                sweep(panel);
                list_live_rows(panel);
                if (!panel.live.empty()) nonzero.push_back(&panel);
            }
            while (!nonzero.empty() && !turns.has_come(begin / grain)) {
                control_.poll();
                for (Panel* panel : nonzero) sweep(*panel);
            }
            for (Panel* panel : nonzero) {
                sweep(*panel);
                take_pivots(*panel);
            }
            turns.pass(begin / grain);
        });
    }

    size_t rank() const { return published_; }
    const Pivot<Ring>* pivots() const { return pivots_.data(); }
    double work() const { return double(work_); }

    // The columns that were left with no unit, and not zero.
    const std::vector<Cell>& deferred_columns() const { return step_.rest_columns; }

  private:
    static constexpr Cell width = Lanes::width;
    static constexpr Cell panels_per_task = width > 1 ? 1 : 8;
    static constexpr Cell grain = width * panels_per_task;
    static constexpr bool is_plain = std::is_trivially_copyable_v<Row>;
    static constexpr uint64_t work_between_polls = is_plain ? 1 << 18 : 1 << 12, work_worth_a_poll = 1 << 10;

    struct alignas(128) Panel {
        Panel(const Ring& ring, Cell nrows) : lanes(ring, nrows), rows(large_vector<Row>(nrows)) {}
        Lanes lanes;
        std::vector<Row> rows;  // all zero between uses
        Cell column(Cell lane) const { return order ? order[first + lane] : first + lane; }
        const Cell* order = nullptr;
        Cell first = 0, count = 0;
        size_t applied = 0;                     // the pivots that it has swept over
        std::vector<Cell> live;                 // the rows that may be nonzero
        std::vector<std::pair<Cell, Row>> met;  // for the record: a pivot, and what was in its row
    };

    template <class Body>
    void fast(Body body) const {
        if constexpr (is_plain)
            vectorised(instructions_, body);
        else
            body();
    }

    std::vector<Panel>& panels_of(unsigned worker, Cell count) {
        std::vector<Panel>& panels = workers_[worker];
        while (panels.size() < count) panels.emplace_back(ring_, m_.nrows);
        return panels;
    }

    template <class Columns>
    void load(Panel& panel, const Columns& columns, Cell first, uint64_t end, const Cell* order = nullptr) const {
        panel.order = order;
        panel.first = first;
        panel.count = Cell(std::min<uint64_t>(width, end - first));
        panel.applied = 0;
        panel.met.clear();
        for (Cell lane = 0; lane < panel.count; ++lane)
            for (const auto& e : columns[panel.column(lane)]) panel.lanes.set(panel.rows[e.row], lane, e.value);
    }

    // Applies the pivots that the panel has not seen yet.
    void sweep(Panel& panel) {
        const size_t end = published_.load(std::memory_order_acquire);
        while (panel.applied < end) {
            uint64_t work = 0;
            fast([&] {
                Row* const rows = panel.rows.data();
                const Pivot<Ring>* const pivots = pivots_.data();
                const Cell* const pivot_rows = pivot_rows_.data();
                const size_t last = end;
                size_t t = panel.applied;
                uint64_t done = 0;
                for (; done < work_between_polls; ++t) {
                    while (t < last && !panel.lanes.is_live(rows[pivot_rows[t]])) ++t;
                    if (t == last) break;
                    if (record_) remember(panel, Cell(t));
                    panel.lanes.eliminate(rows, pivots[t]);
                    done += pivots[t].entries.size() + 1;
                }
                panel.applied = t;
                work = done;
            });
            if (work > work_worth_a_poll) control_.poll();
            if ((work_ += work) > budget_) throw TooCostly();
        }
    }

    [[gnu::noinline]] void remember(Panel& panel, Cell t) const {
        panel.met.emplace_back(t, panel.rows[pivots_[t].row]);
    }

    void list_live_rows(Panel& panel) const {
        panel.live.clear();
        fast([&] {
            Row* const rows = panel.rows.data();
            for (Cell i = 0, nrows = m_.nrows; i < nrows; ++i)
                if (panel.lanes.is_live(rows[i])) panel.live.push_back(i);
        });
    }

    // The nonzero entries of a lane in the first `count` live rows, but for the row `skipped`.
    void extract(const Panel& panel, Cell lane, size_t count, Cell skipped, Chain<Ring>& chain) const {
        size_t size = 0;
        chain.resize(count);
        for (size_t i = 0; i < count; ++i) {
            const Cell row = panel.live[i];
            auto value = panel.lanes.get(panel.rows[row], lane);
            const bool kept = !ring_.is_zero(value) & (row != skipped);
            chain[size] = Entry<Ring>(row, std::move(value));  // overwritten unless kept: no branch
            size += kept;
        }
        chain.resize(size);
    }

    static void clear(Panel& panel) {
        for (Cell i : panel.live) panel.rows[i] = Row();
    }

    // From the last row up, the first unit of each row: over a field, the pivots of left-looking reduction.
    void take_pivots(Panel& panel) {
        list_live_rows(panel);
        if (panel.live.empty()) return;
        Cell taken = 0;
        for (size_t i = panel.live.size(); i-- && taken < panel.count;) {
            const Cell row = panel.live[i];
            if (!panel.lanes.is_live(panel.rows[row])) continue;
            Cell lane = 0;
            if constexpr (std::is_same_v<Ring, ScaledIntegers>) {
                while (panel.rows[row].lane[lane] == 0) ++lane;
                step_.contents.push_back(panel.lanes.make_primitive(panel.rows.data(), lane, panel.live));
            }
            while (lane < panel.count && !ring_.is_unit(panel.lanes.get(panel.rows[row], lane))) ++lane;
            if (lane == panel.count) continue;
            extract(panel, lane, ring_.is_field() ? i : panel.live.size(), row, scratch_);
            if (record_) record_multipliers(panel, lane);
            pivots_[published_] = {row, panel.column(lane), panel.lanes.get(panel.rows[row], lane),
                                   step_.storage.emplace_back(scratch_)};
            prepare(ring_, pivots_[published_]);
            pivot_rows_[published_] = row;
            published_.fetch_add(1, std::memory_order_release);
            sweep(panel);  // this clears the lane too
            ++taken;
        }
        if (ring_.is_field() || taken == panel.count) return clear(panel);
        list_live_rows(panel);
        for (Cell lane = 0; lane < panel.count; ++lane) {
            extract(panel, lane, panel.live.size(), no_cell, scratch_);
            if (scratch_.empty()) continue;
            deferred_.push_back(scratch_);
            step_.rest_columns.push_back(panel.column(lane));
        }
        clear(panel);
    }

    void record_multipliers(const Panel& panel, Cell lane) {
        for (const auto& [t, row] : panel.met) {
            const auto value = panel.lanes.get(row, lane);
            if (ring_.is_zero(value)) continue;
            const auto weight = ring_.negative(ring_.inverse(pivots_[t].value));
            step_.multipliers.entries.emplace_back(pivots_[t].column, ring_.product(weight, value));
        }
        step_.multipliers.close_column();
        step_.combined.push_back(panel.column(lane));
    }

    // Columns without a unit have yet to meet the pivots that came after them.
    void reduce_deferred() {
        std::vector<Cell> place(m_.nrows);
        for (const auto& pivot : pivots_) place[pivot.row] = no_cell;
        for (Cell& p : place)
            if (p != no_cell) p = step_.rest.nrows++;
        control_.parallel(deferred_.size(), grain, [&](unsigned worker, uint64_t begin, uint64_t end) {
            Panel& panel = panels_of(worker, 1)[0];
            Chain<Ring> chain;
            for (uint64_t first = begin; first < end; first += width) {
                load(panel, deferred_, Cell(first), end);
                sweep(panel);
                list_live_rows(panel);
                for (Cell lane = 0; lane < panel.count; ++lane) {
                    extract(panel, lane, panel.live.size(), no_cell, chain);
                    deferred_[first + lane] = Chain<Ring>(chain);
                }
                clear(panel);
            }
        });
        each(Cell(deferred_.size()), control_, [&](Cell j) {
            for (auto& e : std::exchange(deferred_[j], {}))
                step_.rest.entries.emplace_back(place[e.row], std::move(e.value));
            step_.rest.close_column();
        });
    }

    const Ring& ring_;
    const Matrix<Ring>& m_;
    const bool record_;
    const uint64_t budget_;
    Control& control_;
    const Instructions instructions_ = available_instructions();

    Matching<Ring> pivots_;         // in the order found; a column is zero in the rows of earlier pivots
    std::vector<Cell> pivot_rows_;  // a compact copy, since most pivots are only looked at
    std::atomic<size_t> published_{0};
    std::atomic<uint64_t> work_{0};
    std::vector<std::vector<Panel>> workers_;

    // Written only by the task whose turn it is.
    Step<Ring> step_;
    std::vector<Chain<Ring>> deferred_;
    Chain<Ring> scratch_;
};

// Calls use(Lanes*) with a null pointer to the fastest lanes for the ring. The width of a panel bears on
// the pivots, so lanes that the first release lacked serve only where ranks are all that is wanted.
template <bool for_ranks, class Ring, class Use>
auto with_lanes([[maybe_unused]] const Ring& ring, Use use) {
    if constexpr (std::is_same_v<Ring, GF2>) {
        return use(static_cast<BitLanes*>(nullptr));
    } else if constexpr (std::is_same_v<Ring, Modular>) {
        if (ring.n == 3) return use(static_cast<TritLanes*>(nullptr));
        if (ring.n <= ByteLanes::largest_modulus) return use(static_cast<ByteLanes*>(nullptr));
        if constexpr (for_ranks) {
            if (ring.n <= ShortLanes::largest_modulus) return use(static_cast<ShortLanes*>(nullptr));
            return use(static_cast<LongLanes*>(nullptr));
        } else {
            return use(static_cast<WordLanes*>(nullptr));
        }
    } else if constexpr (std::is_base_of_v<SmallIntegers, Ring>) {
        return use(static_cast<IntegerLanes<Ring>*>(nullptr));
    } else {
        return use(static_cast<SingleLane<Ring>*>(nullptr));
    }
}

template <class Ring, class Use>
auto with_lanes(const Ring& ring, Goal goal, Use use) {
    return goal == Goal::ranks ? with_lanes<true>(ring, use) : with_lanes<false>(ring, use);
}

template <class Ring>
Cell panel_width(const Ring& ring, Goal goal) {
    return with_lanes(ring, goal, [](auto* lanes) { return std::remove_pointer_t<decltype(lanes)>::width; });
}

// Finds a pivot if there is a unit. Best with at least as many columns as rows.
template <class Ring>
Step<Ring> eliminate_by_panels(const Ring& ring, const Matrix<Ring>& m, Goal goal, uint64_t budget,
                               const Forecast& forecast, Control& control) {
    const bool record = goal == Goal::maps;
    return with_lanes(ring, goal, [&](auto* lanes) {
        return PanelElimination<std::remove_pointer_t<decltype(lanes)>>(ring, m, record, budget, control)
            .run(forecast);
    });
}

}  // namespace amt
