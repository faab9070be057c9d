// The cascade: a large Morse matching of a sparse matrix, whatever its order.
//
// A column with one open row, and a unit there, is matched with that row, which may leave other columns with
// one. When none is left, a row is made critical: the one that brings most columns near to that state. This is
// the inactivation of Pomerance and Smith, and of decoders of erasure codes. The matched region grows from one
// seed, as a crystal does, and on the differentials of most complexes few rows are made critical in vain.
#pragma once

#include <cmath>
#include <queue>

#include "matching.hpp"

namespace amt {

// The greatest of some scores that only rise, until they are withdrawn. Ties go to the first, or to a hash.
class Tournament {
  public:
    Tournament(Cell count, bool is_hashed)
        : scramble_(is_hashed ? golden : no_cell), unscramble_(is_hashed ? inverse_of_golden : no_cell) {
        for (size_t size = count; levels_.empty() || levels_.back().size() > fan;
             size = levels_.back().size() / fan)
            levels_.emplace_back((size / fan + 1) * fan);
        for (Cell i = 0; i < count; ++i) lift(i, levels_[0][i] = Cell((i + 1) * scramble_));
    }

    void raise(Cell i, uint32_t gain) { lift(i, levels_[0][i] += uint64_t(gain) << 32); }

    // Withdraws the winner.
    Cell pop() {
        const Cell winner = Cell(best(levels_.back(), 0)) * unscramble_ - 1;
        levels_[0][winner] = 0;
        for (size_t level = 1, i = winner / fan; level < levels_.size(); ++level, i /= fan)
            levels_[level][i] = best(levels_[level - 1], i);
        return winner;
    }

  private:
    static constexpr size_t fan = 16;
    static constexpr Cell golden = 0x9E3779B9u, inverse_of_golden = 0x144CBC89u;
    static_assert(golden * inverse_of_golden == 1);

    static uint64_t best(const std::vector<uint64_t>& level, size_t group) {
        uint64_t key = 0;
        for (size_t i = 0; i < fan; ++i) key = std::max(key, level[group * fan + i]);
        return key;
    }
    void lift(size_t i, uint64_t key) {
        for (size_t level = 1; level < levels_.size() && levels_[level][i /= fan] < key; ++level)
            levels_[level][i] = key;
    }

    const Cell scramble_, unscramble_;
    std::vector<std::vector<uint64_t>> levels_;  // a key is a score, and below it the hash of its number
};

// Pivots in the order of a sweep: a column is zero in the rows of earlier ones, and lacks its own pivot.
template <class Ring>
struct Triangular {
    Matching<Ring> pivots;
    Chain<Ring> storage;
    std::vector<Cell> critical;  // rows, in the order in which they were made so
};

template <class Ring>
class Cascade {
  public:
    // Over Z, a pivot may be any number up to the `largest`. Ties that follow a natural order can draw the growth
    // along one edge of the complex, and leave ten times the core. But light pivots then finish more often.
    Cascade(const Ring& ring, const Matrix<Ring>& m, Control& control, int largest = 1)
        : ring_(ring),
          m_(m),
          largest_(largest),
          control_(control),
          closed_(m.nrows),
          scores_(m.nrows, !is_weighed || largest > 1) {
        choose_columns();
        list_rows();
        if constexpr (is_weighed) offers_.resize(m.nrows);
    }

    Triangular<Ring> run() && {
        for (Cell j = 0; j < columns_.size(); ++j) {
            changed_.push_back(j);
            if (states_[j].open == 1) offer(j);
        }
        for (Cell open = m_.nrows; open; --open) {
            if (open % columns_per_poll == 0) control_.report("cascade", open), control_.poll();
            if (!match()) make_critical();
        }
        std::reverse(result_.pivots.begin(), result_.pivots.end());
        copy_pivot_columns();
        return std::move(result_);
    }

  private:
    // Over the integers, a row is matched with the column that seems to give it the shortest image.
    static constexpr bool is_weighed = std::is_base_of_v<SmallIntegers, Ring>;

    static const thresholds::Effort& effort() {
        return is_weighed ? thresholds::integral_cascade : thresholds::modular_cascade;
    }

    struct State {
        Cell rows;               // the sum of the open ones, bit by bit, which names the last
        uint16_t open, counted;  // their number now, and when the scores were last brought up to date
    };
    struct Offer {
        double weight = 0;  // about the squared norm of the row's image; 0 until there is a column
        Cell column;
    };

    void choose_columns() {
        const uint64_t share = (uint64_t(m_.nrows) * effort().columns_per_row << 16) / m_.ncols();
        each(m_.ncols(), control_, [&](Cell j) {
            const size_t size = m_[j].size();
            uint32_t hash = j * 0x9E3779B9u;
            hash = (hash ^ hash >> 15) * 0x85EBCA6Bu;
            if (size && size < UINT16_MAX && (size <= 2 || hash >> 16 < share))
                columns_.push_back(m_[j]), numbers_.push_back(j);
        });
    }

    void list_rows() {
        starts_ = large_vector<uint64_t>(uint64_t(m_.nrows) + 2);
        states_ = large_vector<State>(columns_.size());
        each(Cell(columns_.size()), control_, [&](Cell j) {
            states_[j] = {0, uint16_t(columns_[j].size()), UINT16_MAX};
            for (const auto& e : columns_[j]) {
                states_[j].rows ^= e.row;
                ++starts_[uint64_t(e.row) + 2];
            }
        });
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        control_.require(starts_.back() * sizeof(Cell), "a transpose");
        by_rows_ = large_vector<Cell>(starts_.back());
        each(Cell(columns_.size()), control_, [&](Cell j) {
            for (const auto& e : columns_[j]) by_rows_[starts_[e.row + 1]++] = j;
        });

        const double length = double(by_rows_.size()) / std::max<size_t>(columns_.size(), 1);
        const size_t depth =
            std::clamp<size_t>(size_t(effort().depth_per_entry * length), 3, thresholds::most_depth + 1) - 1;
        worth_.assign(depth + 2, 0);
        for (size_t open = 2; open <= depth; ++open)
            worth_[open] = open == 2 ? 1 << 12 : uint32_t(worth_[open - 1] * thresholds::worth_ratio);
    }

    const Entry<Ring>& entry(Cell j, Cell row) const {
        return *std::find_if(columns_[j].begin(), columns_[j].end(), [&](const auto& e) { return e.row == row; });
    }

    // The column has one open row.
    void offer(Cell j) {
        const Cell row = states_[j].rows;
        if constexpr (is_weighed) {
            double weight = 1, pivot = 0;
            for (const auto& e : columns_[j]) {
                const double square = double(e.value) * e.value;
                pivot += e.row == row ? square : 0;
                weight += e.row == row ? 0 : square * offers_[e.row].weight;
            }
            weight *= pivot;  // a denominator lengthens the numbers as a factor does
            if (pivot > largest_ * largest_ || (offers_[row].weight && offers_[row].weight <= weight)) return;
            offers_[row] = {weight, j};
            lightest_.emplace(weight, row);
        } else {
            ready_.push_back(j);
        }
    }

    bool match() {
        if constexpr (is_weighed) {
            while (!lightest_.empty()) {
                const Cell row = lightest_.top().second;
                lightest_.pop();
                if (!closed_[row]) return match(row, offers_[row].column), true;
            }
        } else {
            while (!ready_.empty()) {
                const Cell j = ready_.back(), row = states_[j].rows;
                ready_.pop_back();
                if (states_[j].open && ring_.is_unit(entry(j, row).value)) return match(row, j), true;
            }
        }
        return false;
    }

    void match(Cell row, Cell j) {
        result_.pivots.push_back({row, numbers_[j], entry(j, row).value, columns_[j]});
        close(row);
    }

    // Scores are brought up to date only here, so most of the columns that a long run of matches meets cost
    // nothing.
    void make_critical() {
        const auto worth = [&](size_t open) { return worth_[std::min(open, worth_.size() - 1)]; };
        for (Cell j : changed_) {
            State& state = states_[j];
            const uint32_t before = worth(std::exchange(state.counted, state.open)), now = worth(state.open);
            if (now <= before) continue;
            for (const auto& e : columns_[j])
                if (!closed_[e.row]) scores_.raise(e.row, now - before);
        }
        changed_.clear();
        Cell row = scores_.pop();
        while (closed_[row]) row = scores_.pop();
        result_.critical.push_back(row);
        if constexpr (is_weighed) offers_[row].weight = 1;
        close(row);
    }

    void close(Cell row) {
        closed_[row] = true;
        for (uint64_t i = starts_[row]; i < starts_[row + 1]; ++i) {
            const Cell j = by_rows_[i];
            State& state = states_[j];
            if (state.counted == state.open) changed_.push_back(j);
            state.rows ^= row;
            if (--state.open == 1) offer(j);
        }
    }

    void copy_pivot_columns() {
        size_t size = 0;
        for (const auto& pivot : result_.pivots) size += pivot.entries.size();
        reserve_large(result_.storage, size);
        for (auto& pivot : result_.pivots) {
            const Entry<Ring>* first = result_.storage.data() + result_.storage.size();
            for (const auto& e : pivot.entries)
                if (e.row != pivot.row) result_.storage.push_back(e);
            pivot.entries = {first, first + pivot.entries.size() - 1};
        }
    }

    const Ring& ring_;
    const Matrix<Ring>& m_;
    const int largest_;
    Control& control_;

    std::vector<Column<Ring>> columns_;  // those that are looked at
    std::vector<Cell> numbers_;          // theirs in the matrix
    std::vector<State> states_;
    std::vector<uint64_t> starts_;
    std::vector<Cell> by_rows_;

    std::vector<uint8_t> closed_;
    std::vector<uint32_t> worth_;  // to a row's score, of a column with so many open rows
    Tournament scores_;
    std::vector<Cell> changed_, ready_;
    std::vector<Offer> offers_;
    std::priority_queue<std::pair<double, Cell>, std::vector<std::pair<double, Cell>>, std::greater<>> lightest_;
    Triangular<Ring> result_;
};

}  // namespace amt
