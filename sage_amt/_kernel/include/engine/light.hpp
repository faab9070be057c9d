// Light pivots: an elimination over Z that keeps the numbers small, whatever the order of the cells.
//
// A cascade gives nearly all pivots, and leaves a core of small rank on its critical rows. The weight of a
// column of the core is its squared Euclidean norm. Each further pivot is a unit in one of the lightest columns
// (after Havas, Holt and Rees), which is first divided by its content, and in the last of its rows that the
// cascade made critical, on which the fewest others depend. Only the pivot columns are stored. The weights of
// all others are estimated from random projections (Johnson and Lindenstrauss), which cost one pass over the
// matrix, so heavy columns are never made. The estimates only choose; the pivots are exact.
#pragma once

#include <cassert>
#include <deque>
#include <limits>
#include <queue>
#include <random>

#include "accumulator.hpp"
#include "cascade.hpp"
#include "quotient.hpp"
#include "thresholds.hpp"

namespace amt {

class LightElimination {
  public:
    using Ring = SmallIntegers;

    // With a `largest` pivot above 1 the core has denominators, and the pivots must not advance.
    LightElimination(Matrix<Ring> m, int largest, Control& control)
        : m_(std::move(m)), place_(m_.nrows), estimates_(m_.ncols()) {
        if (m_.nrows >= no_cell / 2) throw Overflow();
        std::iota(place_.begin(), place_.end(), 0);
        Triangular<Ring> start = Cascade<Ring>(ring_, m_, control, largest).run();
        storage_.push_back(std::move(start.storage));
        for (const auto& pivot : start.pivots) add_pivot(pivot, std::abs(pivot.value));
        if (largest > 1) find_denominator(control);
        cascaded_ = pivots_.size();
        age_.resize(m_.nrows);
        for (Cell i = 0; i < start.critical.size(); ++i) age_[start.critical[i]] = i;
        open_.resize(m_.ncols());
        std::iota(open_.begin(), open_.end(), 0);
        resting_until_.resize(m_.ncols());
    }

    // Takes pivots for as long as there are columns with a unit that weigh at most `limit`.
    void advance(double limit, Control& control) {
        if (!denominator_.is(1)) throw std::invalid_argument("only unit pivots can advance");
        try {
            for (unsigned barren = 0; barren < thresholds::barren_rounds && !open_.empty(); ++round_) {
                control.report("light pivots", live_rows());
                const bool whole = barren || round_ >= next_list_;
                estimate(whole, control);
                const size_t before = pivots_.size();
                if (!take_round(limit, control) && whole) break;
                barren = pivots_.size() == before ? barren + 1 : 0;
            }
        } catch (const Overflow&) {  // the pivots so far stand
        }
        if (!open_.empty()) estimate(true, control);
    }

    // Whether all columns seem to have become zero.
    bool is_exhausted() const { return open_.empty(); }

    // What the columns of the pivots were divided by, or are to be, so that these are units.
    const std::vector<int64_t>& contents() const { return contents_; }
    const Integer& denominator() const { return denominator_; }
    const Matrix<Ring>& matrix() const { return m_; }
    Cell live_rows() const { return m_.nrows - Cell(pivots_.size()); }

    // In the order found: a column is zero in the rows of earlier pivots, and lacks its own pivot.
    const std::vector<Pivot<Ring>>& pivots() const { return pivots_; }

    // The columns that do not seem to have become zero, the lightest first, with one of any that seem equal.
    std::vector<Cell> lightest(size_t count, bool with_resting = true) const {
        std::vector<std::pair<double, Cell>> ranked;
        for (Cell j : shortlist_)
            if (estimates_[j] && (with_resting || resting_until_[j] <= round_))
                ranked.emplace_back(estimates_[j], j);
        std::vector<Cell> columns;
        // Only as much is sorted as is needed.
        for (auto first = ranked.begin(); first != ranked.end() && columns.size() < count;) {
            const auto last = first + std::min<size_t>(ranked.end() - first, 2 * count + (first - ranked.begin()));
            std::nth_element(first, last - 1, ranked.end());
            std::sort(first, last);
            for (; first != last && columns.size() < count; ++first)
                if (columns.empty() || first->first != estimates_[columns.back()]) columns.push_back(first->second);
        }
        return columns;
    }

    // Some columns, reduced by all pivots and times the denominator, in integers of any size. Only the `wanted`
    // rows are kept.
    Matrix<Integers> core(const std::vector<Column<Ring>>& columns, const std::vector<uint8_t>& wanted,
                          Control& control) const {
        const Integers exact;
        const auto keep = [&](const auto& chain, Chain<Integers>& entries) {
            for (const auto& e : chain)
                if (wanted[e.row]) entries.emplace_back(e.row, e.value);
        };
        Matrix<Integers> core;
        core.nrows = m_.nrows;
        for (size_t first = 0; first < columns.size(); first += thresholds::core_batch) {
            const std::vector<Column<Ring>> batch(
                columns.begin() + first,
                columns.begin() + std::min(columns.size(), first + thresholds::core_batch));
            const auto append = [&](const auto& chains) {
                for (const auto& chain : chains) keep(chain, core.entries), core.close_column();
            };
            try {
                if (!denominator_.is(1)) throw Overflow();
                append(reduced(batch, control));
            } catch (const Overflow&) {
                append(reduced_singly(exact, batch, control));
            }
        }
        return core;
    }

    // A bound on the entries of the core, in bits: that of the matrix in which nothing cancels.
    double core_bits(Control& control) const {
        std::vector<double> bits(m_.nrows);
        const auto of = [&](Column<Ring> column) {
            double most = 0, sum = 0;
            for (const auto& e : column) most = std::max(most, bits[e.row]);
            for (const auto& e : column) sum += std::abs(double(e.value)) * std::exp2(bits[e.row] - most);
            return std::max(most + std::log2(sum + 1e-9), 0.0) + 1e-6;  // far more than the rounding
        };
        each(Cell(pivots_.size()), control, [&](Cell t) {
            const Pivot<Ring>& pivot = pivots_[pivots_.size() - 1 - t];
            bits[pivot.row] = of(pivot.entries);
        });
        double most = 0;
        each(m_.ncols(), control, [&](Cell j) { most = std::max(most, of(m_[j])); });
        return most;
    }

    // Whether the core is shown to be zero in some live `rows`.
    bool vanishes_in(const std::vector<Cell>& rows, Control& control) const {
        return holds_in_words(control, [&](auto& quotient, auto inspect) {
            quotient.keep_only(rows);
            return quotient.nonzero(inspect).empty();
        });
    }

    // Whether it is shown to vanish under `functionals` on the live rows.
    bool vanishes_under(const Matrix<Ring>& functionals, Control& control) const {
        if (functionals.nrows != m_.nrows) throw std::invalid_argument("the shapes of the matrices do not fit");
        return holds_in_words(control, [&](auto& quotient, auto inspect) {
            return quotient.is_annihilated_by(functionals, inspect);
        });
    }

  private:
    using Lanes = IntegerLanes<Ring>;

    // Random combinations of the entries of a column. They wrap around, which only spoils a choice.
    struct alignas(64) Sketch {
        static constexpr int width = 16, range = 255;
        static constexpr double scale = width * range * range / 12.0;  // of `weight`, for a single entry 1
        uint32_t lane[width] = {};

        // One draw seeds all lanes; a multiplicative hash spreads it, and its top bits are scaled to the range.
        static Sketch random(std::mt19937& random) {
            const auto seed = uint32_t(random());
            Sketch sketch;
            for (int i = 0; i < width; ++i) {
                uint32_t bits = (seed + uint32_t(i) * 0x9E3779B9u) * 0x85EBCA6Bu;
                bits = (bits ^ bits >> 15) * 0xC2B2AE35u;
                sketch.lane[i] = ((bits >> 16) * range >> 16) - range / 2;
            }
            return sketch;
        }
        void add(int32_t factor, const Sketch& other) {
            for (int i = 0; i < width; ++i) lane[i] += uint32_t(factor) * other.lane[i];
        }
        // The sum is taken in integers, so that it is the same on every processor. A fraction is added
        // that tells different sketches apart, but not opposite ones.
        double weight() const {
            constexpr uint64_t ceiling = uint64_t(1) << 56;
            constexpr double tiny = 0x1p-33;
            uint64_t sum = 0;
            uint32_t hash = 0;
            for (int i = 0; i < width; ++i) {
                sum += std::min(ceiling, uint64_t(int64_t(int32_t(lane[i])) * int32_t(lane[i])));
                hash += lane[i] * (uint32_t(i * i + 1) * 0x9E3779B9u);
            }
            return double(sum) + std::min(hash, 0 - hash) * tiny;
        }
    };

    // A sum that is zero in words that wrap around is zero if its terms are small.
    template <class Test>
    bool holds_in_words(Control& control, Test test) const {
        if (!denominator_.is(1)) return false;
        uint64_t longest = 0;
        std::vector<uint8_t> is_cleared(m_.ncols());  // the pivots of the cascade are columns as they stand
        for (size_t t = 0; t < cascaded_; ++t) is_cleared[pivots_[t].column] = true;
        std::vector<Cell> columns;
        each(m_.ncols(), control, [&](Cell j) {
            uint64_t length = 0;
            for (const auto& e : m_[j]) length += std::abs(e.value);
            longest = std::max(longest, length);
            if (!is_cleared[j]) columns.push_back(j);
        });
        std::atomic<uint32_t> sizes{0};  // all bits of the images, or of their complements if they are negative
        const auto inspect = [&](const std::vector<WrappingSums::Row>& images) {
            WrappingSums::Words bits = {};
            for (const auto& row : images) {
                const auto& words = *reinterpret_cast<const WrappingSums::Words*>(&row);
                bits |= words ^ -(words >> 31);
            }
            for (Cell lane = 0; lane < WrappingSums::width; ++lane) sizes |= bits[lane];
        };
        Quotient<WrappingSums> quotient(ring_, m_, pivots_.data(), pivots_.size(), std::move(columns), control);
        return test(quotient, inspect) && (sizes + 1.0) * longest < 0x1p32;
    }

    size_t list_size() const { return thresholds::listed_per_row * live_rows() + thresholds::shortest_list; }

    // A multiple of the products of the pivots along all paths.
    void find_denominator(Control& control) {
        std::vector<Integer> of_row(m_.nrows, 1);
        const auto include = [](Integer& multiple, const Integer& n) {
            if (!(multiple % n).is(0)) multiple = multiple / gcd(multiple, n) * n;
        };
        each(Cell(pivots_.size()), control, [&](Cell t) {
            const Pivot<Ring>& pivot = pivots_[pivots_.size() - 1 - t];
            Integer& multiple = of_row[pivot.row];
            for (const auto& e : pivot.entries) include(multiple, of_row[e.row]);
            include(denominator_, multiple = multiple * std::abs(pivot.value));
        });
    }

    static int32_t content(const Chain<Ring>& chain) {
        int32_t common = 0;
        for (auto e = chain.begin(); e != chain.end() && common != 1; ++e) common = std::gcd(common, e->value);
        return common;
    }

    static double weight(const Chain<Ring>& chain) {
        const double common = content(chain);
        double sum = 0;
        for (const auto& e : chain) sum += double(e.value) * e.value;
        return chain.empty() ? 0 : sum / (common * common);
    }

    // A live row stands for a random vector, and the row of a pivot for what its column makes it equal to.
    void estimate(bool whole, Control& control) {
        std::vector<Sketch> images(m_.nrows);
        const auto image = [at = images.data()](Column<Ring> column) {
            Sketch sum;
            for (const auto& e : column) sum.add(e.value, at[e.row]);
            return sum;
        };
        vectorised(instructions_, [&] {
            for (Cell row = 0; row < m_.nrows; ++row)
                if (place_[row] == row) images[row] = Sketch::random(random_);
            for (size_t t = pivots_.size(); t--;)
                images[pivots_[t].row].add(-pivots_[t].value, image(pivots_[t].entries));
        });
        const std::vector<Cell>& columns = whole ? open_ : shortlist_;
        control.parallel(columns.size(), 1 << 13, [&](unsigned, uint64_t begin, uint64_t end) {
            vectorised(instructions_, [&] {
                for (uint64_t i = begin; i < end; ++i) estimates_[columns[i]] = image(m_[columns[i]]).weight();
            });
        });
        if (whole) make_shortlist();
    }

    void make_shortlist() {
        open_.erase(std::remove_if(open_.begin(), open_.end(), [&](Cell j) { return !estimates_[j]; }),
                    open_.end());
        const size_t ratio = open_.size() / list_size();
        next_list_ = round_ + unsigned(std::min(ratio, thresholds::most_rounds_per_list));
        double cut = std::numeric_limits<double>::infinity();
        if (ratio > 1) {
            std::vector<double> sample;
            for (size_t i = 0; i < open_.size(); i += open_.size() / 4096) sample.push_back(estimates_[open_[i]]);
            std::sort(sample.begin(), sample.end());
            cut = sample[sample.size() / ratio];
        }
        shortlist_.clear();
        std::copy_if(open_.begin(), open_.end(), std::back_inserter(shortlist_),
                     [&](Cell j) { return estimates_[j] <= cut; });
    }

    // Returns whether a column was light enough.
    bool take_round(double limit, Control& control) {
        std::vector<Cell> batch = lightest(candidates_, false);
        // The estimate knows no content, so one column is tried however heavy it seems.
        while (batch.size() > 1 && estimates_[batch.back()] > 2 * limit * Sketch::scale) batch.pop_back();
        std::vector<Column<Ring>> columns;
        for (Cell j : batch) columns.push_back(m_[j]);
        std::vector<Chain<Ring>> chains = reduced(columns, control);

        using Candidate = std::pair<double, size_t>;
        std::vector<Candidate> candidates;
        for (size_t i = 0; i < batch.size(); ++i) candidates.emplace_back(weight(chains[i]), i);
        std::sort(candidates.begin(), candidates.end());
        if (candidates.empty() || candidates[0].first > limit) return false;
        const double cut = std::min(limit, candidates[candidates.size() / 2].first);

        // A candidate meets the pivots of this round only when it has come to the front.
        std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue({}, std::move(candidates));
        Accumulator<Ring> sum(ring_, 2 * m_.nrows);
        const size_t rank = pivots_.size();
        while (!queue.empty() && queue.top().first <= cut) {
            control.poll();
            const auto [before, i] = queue.top();
            queue.pop();
            chains[i] = reduce(ring_, sum, chains[i]);
            if (const double now = weight(chains[i]); now > before)
                queue.emplace(now, i);
            else
                take_pivot(batch[i], chains[i]);
        }
        const bool yields = (pivots_.size() - rank) * thresholds::candidates_per_pivot > candidates_;
        candidates_ = std::clamp(yields ? 2 * candidates_ : candidates_ * 3 / 4, thresholds::fewest_candidates,
                                 thresholds::most_candidates);
        return true;
    }

    void take_pivot(Cell column, Chain<Ring>& chain) {
        const int32_t common = content(chain);
        auto best = chain.end();
        for (auto e = chain.begin(); e != chain.end(); ++e)
            if (std::abs(e->value) == common && (best == chain.end() || age_[e->row] > age_[best->row])) best = e;
        resting_until_[column] = round_ + thresholds::resting_rounds;
        if (best == chain.end()) return;
        for (auto& e : chain) e.value /= common;
        Pivot<Ring> pivot{best->row, column, best->value, {}};
        chain.erase(best);
        pivot.entries = storage_.emplace_back(chain);
        add_pivot(pivot, common);
    }

    void add_pivot(Pivot<Ring> pivot, int64_t content) {
        assert(place_[pivot.row] == pivot.row);
        prepare(ring_, pivot);
        place_[pivot.row] = 2 * m_.nrows - 1 - Cell(pivots_.size());
        pivot_entries_ += pivot.entries.size();
        pivots_.push_back(pivot);
        contents_.push_back(content);
    }

    // Some columns, reduced by all pivots. They keep the numbers of the rows.
    std::vector<Chain<Ring>> reduced(const std::vector<Column<Ring>>& columns, Control& control) const {
        const size_t sample = std::min<size_t>(columns.size(), 2);
        Accumulator<Ring> sum(ring_, 2 * m_.nrows);
        try {
            for (size_t i = 1; i <= sample; ++i) reduce(ring_, sum, columns[columns.size() * i / sample - 1]);
            if (sum.work * thresholds::accumulator_cost < sample * (2 * m_.nrows + pivot_entries_))
                return reduced_singly(ring_, columns, control);
        } catch (const Overflow&) {  // panels have more room for what cancels in the end
        }
        std::vector<Chain<Ring>> chains(columns.size());
        reduce_by_panels(columns, chains, control);
        return chains;
    }

    template <class R>
    Chain<R> reduce(const R& ring, Accumulator<R>& sum, Column<Ring> column) const {
        const auto add = [&](Column<Ring> entries, const typename R::Value& factor) {
            sum.work += entries.size();
            for (const auto& e : entries) sum.add(place_[e.row], factor, e.value);
        };
        add(column, ring.value(Fraction{denominator_}));
        Chain<R> chain;
        Cell place;
        for (typename R::Value value; sum.pop(place, value);) {
            if (place < m_.nrows) {
                sum.drain(chain);
                chain.emplace_back(place, value);
            } else {
                const Pivot<Ring>& pivot = pivots_[2 * m_.nrows - 1 - place];
                add(pivot.entries, value / -pivot.value);
            }
        }
        return chain;
    }

    template <class R>
    std::vector<Chain<R>> reduced_singly(const R& ring, const std::vector<Column<Ring>>& columns,
                                         Control& control) const {
        std::vector<Chain<R>> chains(columns.size());
        std::vector<std::optional<Accumulator<R>>> sums(control.threads());
        control.parallel(
            columns.size(), std::is_same_v<R, Ring> ? 128 : 1, [&](unsigned worker, uint64_t begin, uint64_t end) {
                Accumulator<R> sum = sums[worker] ? std::move(*sums[worker]) : Accumulator<R>(ring, 2 * m_.nrows);
                for (uint64_t i = begin; i < end; ++i) chains[i] = reduce(ring, sum, columns[i]);
                sums[worker].emplace(std::move(sum));
            });
        return chains;
    }

    void reduce_by_panels(const std::vector<Column<Ring>>& columns, std::vector<Chain<Ring>>& chains,
                          Control& control) const {
        std::vector<std::vector<Lanes::Row>> panels(control.threads());
        control.parallel(columns.size(), Lanes::width, [&](unsigned worker, uint64_t begin, uint64_t end) {
            std::vector<Lanes::Row>& rows = panels[worker];
            rows.resize(m_.nrows);
            Lanes lanes(ring_, m_.nrows);
            for (uint64_t i = begin; i < end; ++i)
                for (const auto& e : columns[i]) lanes.set(rows[e.row], Cell(i - begin), e.value);
            vectorised(instructions_, [&] {
                for (const auto& pivot : pivots_)
                    if (lanes.is_live(rows[pivot.row])) lanes.eliminate(rows.data(), pivot);
                for (Cell row = 0; row < m_.nrows; ++row) {
                    if (place_[row] != row || !lanes.is_live(rows[row])) continue;
                    for (uint64_t i = begin; i < end; ++i)
                        if (const int32_t value = lanes.get(rows[row], Cell(i - begin)))
                            chains[i].emplace_back(row, value);
                    rows[row] = {};
                }
            });
        });
    }

    const Ring ring_{};
    const Instructions instructions_ = available_instructions();
    const Matrix<Ring> m_;
    std::mt19937 random_{0};

    std::vector<Pivot<Ring>> pivots_;
    std::vector<int64_t> contents_;
    Integer denominator_ = 1;
    std::deque<Chain<Ring>> storage_;
    size_t cascaded_;  // so many come from the cascade
    uint64_t pivot_entries_ = 0;
    std::vector<Cell> place_;  // in an accumulator: a live row's own number, or above those, the earliest highest

    std::vector<Cell> age_;   // of a critical row of the cascade: how many were made so before it
    std::vector<Cell> open_;  // the columns that do not seem to have become zero
    std::vector<Cell> shortlist_;
    std::vector<double> estimates_;        // of the weights, up to a common factor
    std::vector<unsigned> resting_until_;  // a light column without a unit would else fill every batch
    unsigned round_ = 0, next_list_ = 0;
    size_t candidates_ = thresholds::fewest_candidates;
};

}  // namespace amt
