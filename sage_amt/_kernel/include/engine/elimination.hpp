// Eliminates the units of one differential, choosing step by step how.
#pragma once

#include <set>

#include "left_looking.hpp"
#include "maps.hpp"
#include "panels.hpp"
#include "plan.hpp"
#include "wide.hpp"

namespace amt {

// What the elimination of a differential has found. Over Q, any goal may leave a dense core of large numbers.
template <class Exact>
struct Outcome {
    explicit Outcome(const Exact& ring) : maps(ring) {}

    Cell rank = 0;
    Block<Exact> rest;
    Maps<Exact> maps;
    std::set<int64_t> pivot_numbers;  // over Q: the pivots are units wherever these are; 0 if one is too large
    std::vector<Milestone> milestones;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
};

template <class Ring>
class Elimination {
  public:
    using Exact = typename Ring::Exact;
    using Flags = std::vector<uint8_t>;

    // Matched cells are flagged in `lower` and `upper`. If `promised`, the neighbouring differential has
    // relied on the steepest edges, so the first step must match them.
    Elimination(Ring ring, const Plan& plan, int degree, bool promised, Flags& lower, Flags& upper,
                Outcome<Exact>& outcome, Control& control)
        : ring_(std::move(ring)),
          plan_(plan),
          degree_(degree),
          next_alarm_(plan.alarm_from),
          promised_(promised),
          lower_(lower),
          upper_(upper),
          outcome_(outcome),
          control_(control) {}

    // Goes on from light `pivots` of the block, and tries the columns `preferred` first.
    void run_after(Block<Ring> block, Matching<Ring> pivots, const std::vector<Cell>& preferred) {
        block_ = std::move(block);
        Step<Ring> step = wide_finish(ring_, m(), std::move(pivots), control_)(preferred, panel_forecast());
        commit(step, "light");
        cascaded_ = true;
        run(std::exchange(block_, {}), false);
    }

    // `block` has no zero row or column.
    void run(Block<Ring> block, bool ordered) {
        block_ = std::move(block);
        ordered_ = ordered;
        if (outcome_.milestones.empty()) reach("start");
        bool widen = false;
        try {
            while (has_unit()) try {
                    take_step();
                } catch (const Overtaken&) {
                    return_to_kept();
                }
            if (is_small_rational && m().nnz()) finish_over_rationals();
        } catch (const TooCostly&) {
        } catch (const Abandoned&) {
            block_ = {};
        } catch (const Overflow&) {  // a step changes nothing until it is complete
            widen = true;
        }
        if (block_.is_flipped) block_.flip(control_);
        if constexpr (std::is_same_v<Ring, Exact>) {
            outcome_.rest = std::move(block_);
        } else {
            Block<Exact> exact = converted(ring_.exact(), ring_, std::exchange(block_, {}));
            if (widen)
                Elimination<Exact>(ring_.exact(), plan_, degree_, promised_, lower_, upper_, outcome_, control_)
                    .run(std::move(exact), ordered_);
            else
                outcome_.rest = std::move(exact);
        }
    }

  private:
    static constexpr bool is_rational = std::is_same_v<Ring, Rationals>;
    static constexpr bool is_small_rational = std::is_same_v<Ring, SmallRationals>;
    static constexpr bool is_finite = !std::is_same_v<Exact, Rationals> && !std::is_same_v<Exact, Integers>;
    static constexpr uint64_t budget_at_first =
        std::is_same_v<Ring, GF2> ? thresholds::first_budget_on_bits : thresholds::first_budget;

    struct Overtaken {};
    struct Kept {
        Block<Ring> block;
        Cell rank;
        double stake;  // from which a cascade is tried
        std::optional<CascadeElimination<Ring>> cascade = {};
        std::optional<Step<Ring>> step = {};
    };

    const Matrix<Ring>& m() const { return block_.matrix; }
    double shorter() const { return std::min(m().nrows, m().ncols()); }
    double longer() const { return std::max(m().nrows, m().ncols()); }
    bool record() const { return plan_.goal == Goal::maps; }

    // The rows that panels would visit, for each entry of the matrix.
    double panel_overhead() const {
        return shorter() * (longer() / panel_width(ring_, plan_.goal) + 1) / m().nnz();
    }

    bool has_unit() const {
        return std::any_of(m().entries.begin(), m().entries.end(),
                           [&](const auto& e) { return ring_.is_unit(e.value); });
    }

    void take_step() {
        using namespace thresholds;
        control_.report("reducing", uint64_t(shorter() + longer()));
        const double overhead = panel_overhead();
        const bool long_columns = m().nnz() > long_column * longer();
        const bool panels_bear = plan_.panels && overhead <= bearable_overhead;
        // The pivots of a cascade follow no order, and would clear the next differential badly.
        const bool cascades = !long_columns && may_cascade();
        const bool is_wide = longer() >= wide * shorter() && degree_ >= plan_.last;
        if (fresh_ && is_wide && !long_columns && is_large_rank() && steepest_share() < promising_share) {
            if (cascades && try_cascade(early_cascade_budget)) return;
            foresee(wide_stake * m().nnz());
        }
        if (std::exchange(fresh_, false) && (promised_ || !long_columns) && try_left_looking(budget_at_first))
            return;
        if (cascades && !cascaded_) {
            if (is_wide && try_cascade(HUGE_VAL)) return;
            keep_for_cascade();
        }
        if constexpr (is_rational)
            ring_.bounded =
                ring_.is_field() && !promised_ && (plan_.goal == Goal::ranks || overhead <= bearable_overhead);
        if (promised_) return void(try_round(false));
        if (ordered_) {
            const bool full = long_columns && shorter() * longer() <= bearable_overhead * m().nnz();
            if (plan_.panels && (overhead <= slight_overhead || full)) return finish_by_panels();
            if (plan_.rounds && try_round(true)) return;
            if (panels_bear && m().nnz() > medium_column * longer()) return finish_by_panels();
            if (try_left_looking(long_columns ? last_budget_on_long_columns : last_budget)) return;
            ordered_ = false;
        }
        orient(false);
        Step<Ring> step;
        step.matching = markowitz_matching(ring_, m(), control_);
        if (panels_bear && step.matching.size() * overhead < round_cost) return finish_by_panels();
        traverse(step, false);
        commit(step, "Markowitz");
    }

    // Lets the caller know, before they are spent, that about `ahead` more operations are to come.
    void foresee(double ahead) {
        constexpr double growth = 1.25;  // of the stake from one alarm to the next
        const double stake = spent_ + ahead;
        if (plan_.alarm && stake >= next_alarm_) {
            next_alarm_ = growth * stake;
            const int answer = plan_.alarm(plan_.context, degree_, stake);
            if (answer < 0) throw Stopped();
            if (answer) throw Abandoned();
        }
        if (kept_ && stake >= kept_->stake) race_cascade(stake);
    }

    Forecast panel_forecast() {
        return [this, before = spent_](double spent, double ahead) {
            spent_ = before + spent;
            foresee(ahead);
        };
    }

    void reach(const char* step) {
        const std::chrono::duration<double> time = std::chrono::steady_clock::now() - outcome_.start;
        const Cell nrows = m().nrows, ncols = m().ncols();
        outcome_.milestones.push_back({step, outcome_.rank, block_.is_flipped ? ncols : nrows,
                                       block_.is_flipped ? nrows : ncols, m().nnz(), time.count()});
    }

    // Sparse steps do best with few columns, of which few become zero; panels with few rows.
    void orient(bool wide) {
        if (wide ? m().nrows > m().ncols() : m().nrows < m().ncols()) block_.flip(control_);
    }

    bool try_left_looking(uint64_t work_per_entry) {
        if (!plan_.left_looking) return false;
        orient(false);
        spent_ += double(work_per_entry * m().nnz());
        Ring ring = ring_;
        if constexpr (is_rational) ring.bounded = true;
        std::optional<Step<Ring>> step;
        try {
            step = left_looking(ring, m(), work_per_entry * m().nnz() + thresholds::free_operations, record(),
                                control_);
        } catch (const Overflow&) {  // another order of pivots may keep the numbers small
        }
        if (step) commit(*step, "left-looking");
        return bool(step);
    }

    bool is_large_rank() const { return plan_.goal == Goal::ranks && shorter() >= thresholds::least_cascade; }

    // Over a field nothing is left, so a promise needs no keeping.
    bool may_cascade() const {
        return is_finite && plan_.cascade && is_large_rank() && (!promised_ || ring_.is_field());
    }

    double steepest_share() const {
        double count = 0;
        steepest_edges(ring_, m(), control_, [&](Cell, Cell) { ++count; });
        return count / shorter();
    }

    bool try_cascade(double work_per_entry) {
        orient(true);
        std::optional<Step<Ring>> step;
        if constexpr (is_finite)
            step =
                CascadeElimination<Ring>(ring_, m(), control_).within(work_per_entry * m().nnz(), panel_forecast());
        if (step) cascaded_ = true, commit(*step, "cascade");
        return bool(step);
    }

    // A natural order is often the better, and the other steps would spoil the matrix for a cascade.
    void keep_for_cascade() {
        cascaded_ = true;
        control_.require(m().nnz() * sizeof(Entry<Ring>), "a copy of a differential");
        kept_ = {block_, outcome_.rank, thresholds::cascade_stake * m().nnz()};
    }

    // Goes back to what was kept, if a cascade finishes that for a part of the `stake`.
    void race_cascade(double stake) {
        Block<Ring>& block = kept_->block;
        if (block.matrix.nrows > block.matrix.ncols()) block.flip(control_);
        if constexpr (is_finite) {
            if (!kept_->cascade) kept_->cascade.emplace(ring_, block.matrix, control_);
            kept_->step = kept_->cascade->within(thresholds::race_share * stake, {});
        }
        if (kept_->step) throw Overtaken();
    }

    void return_to_kept() {
        Kept kept = *std::exchange(kept_, {});
        block_ = std::move(kept.block);
        for (Cell cell : block_.rows) (block_.is_flipped ? upper_ : lower_)[cell] = false;
        for (Cell cell : block_.columns) (block_.is_flipped ? lower_ : upper_)[cell] = false;
        outcome_.rank = kept.rank;
        commit(*kept.step, "cascade");
    }

    // A round of steepness matching; if `only_if_good`, not one that matches little or fills in much.
    bool try_round(bool only_if_good) {
        orient(false);
        Step<Ring> step;
        step.matching = steepness_matching(ring_, m(), control_);
        if (only_if_good && step.matching.size() < thresholds::least_matched * shorter()) return false;
        if (!traverse(step, only_if_good)) return false;
        commit(step, "rounds");
        return true;
    }

    bool traverse(Step<Ring>& step, bool only_if_sparse) {
        Flags matched(m().ncols());
        for (const auto& pivot : step.matching) matched[pivot.column] = true;
        std::vector<Column<Ring>> critical;
        for (Cell j = 0; j < m().ncols(); ++j) {
            if (matched[j]) continue;
            step.rest_columns.push_back(j);
            critical.push_back(m()[j]);
        }
        const Triangle<Ring> triangle(ring_, m().nrows, step.matching, control_);
        const auto forecast = triangle.forecast(critical);
        if (only_if_sparse && forecast.nnz > thresholds::most_fill_in * m().nnz()) return false;
        // Paths that merge are remembered, so their number alone says little; the next step reads the result.
        const double cost = thresholds::round_cost / 4 * (m().nnz() + forecast.nnz);
        foresee(cost);
        spent_ += cost;
        step.rest = triangle.morse_boundaries(critical, forecast);
        return true;
    }

    void finish_by_panels() {
        if constexpr (is_small_rational) {
            finish_over_rationals();
        } else {
            uint64_t budget = UINT64_MAX;
            if (plan_.goal == Goal::ranks && !is_finite) {
                if constexpr (is_rational)
                    if (ring_.is_field()) return finish_without_fractions();
                if (shorter() * longer() > thresholds::small_area && shorter() > thresholds::short_side)
                    throw TooCostly();
                budget = thresholds::integral_budget * m().nnz() + thresholds::free_integral_operations;
            }
            orient(true);
            Step<Ring> step = eliminate_by_panels(ring_, m(), plan_.goal, budget, panel_forecast(), control_);
            commit(step, "panels");
        }
    }

    // The pivots 1 and -1 have done what they can. An Overflow here passes the matrix on to fractions.
    void finish_over_rationals() {
        if (plan_.goal != Goal::ranks || !ring_.exact().is_field() || !plan_.panels ||
            panel_overhead() > thresholds::bearable_overhead)
            throw Overflow();
        try {
            finish_without_fractions();
        } catch (const Overflow&) {  // fractions would grow just as much
            throw TooCostly();
        }
    }

    // Over Q, when only the rank and the primes of the pivots are wanted.
    void finish_without_fractions() {
        orient(true);
        try {
            eliminate_scaled();
        } catch (const Overflow&) {  // the other triangular factor may have smaller numbers
            block_.flip(control_);
            eliminate_scaled();
        }
    }

    void eliminate_scaled() {
        const ScaledIntegers scaled;
        const auto integral = tabulate<ScaledIntegers>(
            m().nrows, m().ncols(), m().nnz(), control_, [] { return 0; },
            [&](int, Cell j, Chain<ScaledIntegers>& entries) {
                int64_t common = 1;
                if constexpr (is_rational)
                    for (const auto& e : m()[j])
                        common =
                            scaled.value(std::lcm(common, int64_t(scaled.value(Fraction{e.value.denominator}))));
                for (const auto& e : m()[j]) {
                    const Fraction value = ring_.fraction(e.value);
                    entries.emplace_back(
                        e.row, scaled.value(Fraction{common == 1 ? value.numerator
                                                                 : common / value.denominator * value.numerator}));
                }
            });
        const Step<ScaledIntegers> step =
            eliminate_by_panels(scaled, integral, Goal::ranks, UINT64_MAX, panel_forecast(), control_);
        for (const auto& pivot : step.matching) note(pivot.value);
        for (int64_t content : step.contents) note(content);
        flag(step);
        block_ = {};
        reach("panels");
    }

    void note(const Integer& number) {
        if (!number.is(1) && !number.is(-1))
            outcome_.pivot_numbers.insert(number.is_small() ? std::abs(number.small()) : 0);
    }

    template <class R>
    void flag(const Step<R>& step) {
        Flags &rows = block_.is_flipped ? upper_ : lower_, &columns = block_.is_flipped ? lower_ : upper_;
        step.each_pair([&](Cell i, Cell j) {
            rows[block_.rows[i]] = columns[block_.columns[j]] = true;
            ++outcome_.rank;
        });
    }

    void commit(Step<Ring>& step, const char* name) {
        if (record()) outcome_.maps.record(ring_, block_, step, control_);
        if constexpr (is_rational)
            for (const auto& pivot : step.matching) {
                note(pivot.value.numerator);
                note(pivot.value.denominator);
            }
        flag(step);
        promised_ = false;

        Block<Ring> rest{std::move(step.rest), {}, {}, block_.is_flipped};
        if (rest.matrix.nnz()) {
            step.each_pair([&](Cell i, Cell) { block_.rows[i] = no_cell; });
            std::copy_if(block_.rows.begin(), block_.rows.end(), std::back_inserter(rest.rows),
                         [](Cell c) { return c != no_cell; });
            for (Cell j : step.rest_columns) rest.columns.push_back(block_.columns[j]);
        }
        block_ = rest.matrix.nnz() ? std::move(rest) : Block<Ring>();
        block_.drop_zeros(control_);
        reach(name);
    }

    Ring ring_;
    const Plan& plan_;
    const int degree_;
    double spent_ = 0, next_alarm_;  // in operations
    bool promised_;
    bool fresh_ = true;      // no step has been tried
    bool cascaded_ = false;  // a cascade has been made, or provided for
    std::optional<Kept> kept_;
    bool ordered_ = true;  // the given order still seems to mean something
    Flags &lower_, &upper_;
    Outcome<Exact>& outcome_;
    Control& control_;
    Block<Ring> block_;
};

}  // namespace amt
