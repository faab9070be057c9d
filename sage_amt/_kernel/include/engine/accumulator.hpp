// A chain under construction: dense sums, and a tree of bits that finds the highest row in use.
#pragma once

#include "matrix.hpp"

namespace amt {

template <class Ring>
class Accumulator {
  public:
    using Value = typename Ring::Value;

    Accumulator(const Ring& ring, Cell nrows)
        : ring_(ring),
          sums_(large_vector<typename Ring::Sum>(nrows)),
          leaves_((nrows >> 6) + 1),
          branches_((nrows >> 12) + 1),
          roots_((nrows >> 18) + 1) {}

    uint64_t work = 0;  // the number of terms added so far

    void add(Cell row, const Value& a, const Value& b) {
        ring_.add_product(sums_[row], a, b);
        uint64_t& leaf = leaves_[row >> 6];
        if (!leaf) {
            branches_[row >> 12] |= bit(row >> 6);
            roots_[row >> 18] |= bit(row >> 12);
            height_ = std::max(height_, (row >> 18) + 1);
        }
        leaf |= bit(row);
    }

    void add(Column<Ring> column, const Value& factor) {
        work += column.size();
        for (const auto& e : column) add(e.row, factor, e.value);
    }

    // Removes the highest nonzero term; false if there is none.
    bool pop(Cell& row, Value& value) {
        while (height_) {
            const Cell root = height_ - 1;
            if (!roots_[root]) {
                --height_;
                continue;
            }
            const Cell branch = descend(root, roots_), leaf = descend(branch, branches_);
            row = descend(leaf, leaves_);
            if (!(leaves_[leaf] ^= bit(row)) && !(branches_[branch] ^= bit(leaf))) roots_[root] ^= bit(branch);
            value = ring_.take(sums_[row]);
            if (!ring_.is_zero(value)) return true;
        }
        return false;
    }

    // Removes all terms from the highest down, and appends in increasing order those that are not
    // absorbed. absorb(row, value) may add terms in lower rows.
    template <class Absorb>
    void drain(Chain<Ring>& chain, Absorb absorb) {
        const size_t begin = chain.size();
        Cell row;
        for (Value value{}; pop(row, value);)
            if (!absorb(row, value)) chain.emplace_back(row, std::move(value));
        std::reverse(chain.begin() + begin, chain.end());
    }

    void drain(Chain<Ring>& chain) {
        drain(chain, [](Cell, const Value&) { return false; });
    }

  private:
    static uint64_t bit(Cell index) { return uint64_t(1) << (index & 63); }
    static Cell descend(Cell word, const std::vector<uint64_t>& level) {
        return word * 64 + 63 - __builtin_clzll(level[word]);
    }

    const Ring ring_;
    std::vector<typename Ring::Sum> sums_;
    std::vector<uint64_t> leaves_, branches_, roots_;
    Cell height_ = 0;  // no root from here on is in use
};

}  // namespace amt
