// The finish modulo a number of a matrix with a triangular set of pivots that is nearly a largest one.
//
// Nearly all other columns become zero, and to show that for each would cost a sweep. So panels take only a
// scattered sample, which has nearly all further pivots. The images of the rows then show what is left of the
// others.
#pragma once

#include <memory>

#include "cascade.hpp"
#include "panels.hpp"
#include "quotient.hpp"

namespace amt {

template <class Lanes>
class WideElimination {
  public:
    using Ring = typename Lanes::Ring;
    using Sums = SumsFor<Lanes>;

    WideElimination(const Ring& ring, const Matrix<Ring>& m, Matching<Ring> pivots, Control& control)
        : ring_(ring),
          m_(m),
          control_(control),
          is_done_(m.ncols()),
          panels_(ring, m, false, UINT64_MAX, control, std::move(pivots)) {
        for (size_t t = 0; t < panels_.rank(); ++t) is_done_[panels_.pivots()[t].column] = true;
    }

    // The columns `preferred` are the first to give pivots. The step's pivots have no entries. If `forecast`
    // throws, another call goes on from there.
    Step<Ring> run(const std::vector<Cell>& preferred, Forecast forecast) {
        Step<Ring> step;
        forecast_ = std::move(forecast);
        forecast_(panels_.work(),
                  double(std::min<size_t>(live(), m_.ncols() - panels_.rank()) / Sums::width) * m_.nnz());
        if (!is_full()) sweep(preferred);
        std::vector<Cell> others(m_.ncols());
        std::iota(others.begin(), others.end(), 0);
        sample(others);
        if (ring_.is_field()) {
            finish(others);
        } else if (!is_full()) {
            others.insert(others.end(), panels_.deferred_columns().begin(), panels_.deferred_columns().end());
            std::sort(others.begin(), others.end());
            step.rest = quotient(others).left();
            step.rest_columns = std::move(others);
        }
        step.matching.assign(panels_.pivots(), panels_.pivots() + panels_.rank());
        for (auto& pivot : step.matching) pivot.entries = {};
        return step;
    }

  private:
    size_t live() const { return m_.nrows - panels_.rank(); }
    bool is_full() const { return !live(); }

    Quotient<Sums> quotient(const std::vector<Cell>& columns) const {
        return {ring_, m_, panels_.pivots(), panels_.rank(), columns, control_};
    }

    // Returns the number of new pivots.
    size_t sweep(const std::vector<Cell>& columns) {
        const size_t rank = panels_.rank();
        panels_.find_pivots(0, Cell(columns.size()), columns.data());
        for (Cell j : columns) is_done_[j] = true;
        for (size_t t = rank; t < panels_.rank(); ++t) long_entries_ += panels_.pivots()[t].entries.size();
        return panels_.rank() - rank;
    }

    void drop_done(std::vector<Cell>& columns) const {
        columns.erase(std::remove_if(columns.begin(), columns.end(), [&](Cell j) { return is_done_[j]; }),
                      columns.end());
    }

    // Sweeps random ones of the `columns` until they yield little, and leaves the others.
    void sample(std::vector<Cell>& columns) {
        drop_done(columns);
        for (size_t left = columns.size(); left && !is_full();) {
            const size_t panels = std::max<size_t>(2, std::max<size_t>(streak_ / 4, 32) / Lanes::width);
            std::vector<Cell> batch;
            for (size_t tries = 0; batch.size() < std::min(left, panels * Lanes::width); ++tries) {
                // Drawing finds the last few columns slowly.
                const Cell j = columns[2 * left < columns.size() ? tries : random_() % columns.size()];
                if (!std::exchange(is_done_[j], true)) batch.push_back(j);
            }
            left -= batch.size();
            const double before = panels_.work();
            const size_t more = sweep(batch);
            streak_ += more;
            if (more * thresholds::columns_per_pivot < batch.size() + Lanes::width) break;
            forecast_(panels_.work(), 4 * (panels_.work() - before));
        }
        streak_ = 0;
        drop_done(columns);
    }

    // Over a field. A cheap test looks for the columns that the sample has missed, before the proof that there is
    // none.
    void finish(std::vector<Cell>& columns) {
        while (!is_full() && columns.size() * (1 + double(long_entries_) / m_.nnz()) > live()) {
            const Quotient<Sums> images = quotient(columns);
            std::vector<Cell> missed;
            if (images.slabs() > thresholds::slabs_per_test) missed = images.seemingly_nonzero();
            if (missed.empty()) {
                forecast_(panels_.work(), double(images.slabs()) * m_.nnz());
                missed = columns = images.nonzero([](const auto&) {});
            }
            sample(missed);
            drop_done(columns);
        }
        if (!is_full()) sweep(columns);
    }

    const Ring& ring_;
    const Matrix<Ring>& m_;
    Forecast forecast_;
    Control& control_;
    std::vector<uint8_t> is_done_;
    PanelElimination<Lanes> panels_;
    uint64_t long_entries_ = 0;  // of the pivots of the panels, which each further sweep would meet
    size_t streak_ = 0;          // the pivots of the present sample
    std::mt19937 random_{0};
};

// The `run` of such an elimination, whatever its lanes. The matrix and the entries of the pivots must outlive it.
template <class Ring>
using WideFinish = std::function<Step<Ring>(const std::vector<Cell>& preferred, Forecast)>;

template <class Ring>
WideFinish<Ring> wide_finish(const Ring& ring, const Matrix<Ring>& m, Matching<Ring> pivots, Control& control) {
    return with_lanes<true>(ring, [&](auto* lanes) -> WideFinish<Ring> {
        using Wide = WideElimination<std::remove_pointer_t<decltype(lanes)>>;
        return [wide = std::make_shared<Wide>(ring, m, std::move(pivots), control)](
                   const std::vector<Cell>& preferred, Forecast forecast) {
            return wide->run(preferred, std::move(forecast));
        };
    });
}

// A cascade and its finish, which can be paused.
template <class Ring>
class CascadeElimination {
  public:
    CascadeElimination(const Ring& ring, const Matrix<Ring>& m, Control& control)
        : start_(Cascade<Ring>(ring, m, control).run()) {
        if (!start_.pivots.empty()) finish_ = wide_finish(ring, m, std::move(start_.pivots), control);
    }

    // Goes on for as long as all its operations look like staying within the `budget`.
    std::optional<Step<Ring>> within(double budget, const Forecast& forecast) {
        struct OverBudget {};
        if (!finish_ || budget < needed_) return {};
        try {
            return finish_({}, [&](double spent, double ahead) {
                if ((needed_ = spent + ahead) > budget) throw OverBudget();
                if (forecast) forecast(spent, ahead);
            });
        } catch (const OverBudget&) {
            return {};
        }
    }

  private:
    Triangular<Ring> start_;
    WideFinish<Ring> finish_;
    double needed_ = 0;
};

}  // namespace amt
