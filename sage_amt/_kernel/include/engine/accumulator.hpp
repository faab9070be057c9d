// A chain under construction: dense sums, and a tree of bits that finds the highest row in use.
// Each word of the tree has 64 children, so the shifts by 6, 12 and 18 lead from a row to its leaf, branch and
// root.
#pragma once

#include <cassert>

#include "matrix.hpp"

namespace amt {

template <class Ring>
class Accumulator {
  public:
    using Value = typename Ring::Value;

    Accumulator(const Ring& ring, Cell nrows)
        : ring_(ring),
          sums_(large_vector<typename Ring::Sum>(is_binary ? 0 : nrows)),
          leaves_((nrows >> 6) + 1),
          branches_((nrows >> 12) + 1),
          roots_((nrows >> 18) + 1) {}

    uint64_t work = 0;  // the number of terms added so far

    [[gnu::always_inline]] void add(Cell row, const Value& a, const Value& b) {
        assert(row >> 6 < leaves_.size());
        uint64_t &leaf = leaves_[row >> 6], &branch = branches_[row >> 12];
        const uint64_t branch_before = branch;
        if constexpr (is_binary) {
            // The bit of the leaf in its branch flips exactly when the leaf becomes or ceases to be zero.
            const uint64_t before = leaf, after = before ^ uint64_t(a & b) << (row & 63);
            leaf = after;
            branch = branch_before ^ uint64_t(!before != !after) << (row >> 6 & 63);
        } else {
            ring_.add_product(sums_[row], a, b);
            leaf |= bit(row);
            branch = branch_before | bit(row >> 6);
        }
        if (!branch_before) {
            roots_[row >> 18] |= bit(row >> 12);
            height_ = std::max(height_, (row >> 18) + 1);
        }
    }

    void add(Column<Ring> column, const Value& factor) {
        work += column.size();
        if constexpr (is_binary) {
            if (factor)
                for (const auto& e : column) add(e.row, 1, 1);
        } else {
            for (const auto& e : column) add(e.row, factor, e.value);
        }
    }

    // Removes the highest nonzero term; false if there is none.
    [[gnu::always_inline]] bool pop(Cell& row, Value& value) {
        for (Cell branch; highest_branch(branch);) {
            const Cell leaf = descend(branch, branches_[branch]);
            row = descend(leaf, leaves_[leaf]);
            // A word that has become empty clears its bit one level up, by a shift in place of a branch.
            leaves_[leaf] ^= bit(row);
            branches_[branch] ^= uint64_t(!leaves_[leaf]) << (leaf & 63);
            roots_[branch >> 6] ^= uint64_t(!branches_[branch]) << (branch & 63);
            value = take(row);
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
            if (!absorb(row, value)) chain.push_back(Entry<Ring>(row, std::move(value)));
        std::reverse(chain.begin() + begin, chain.end());
    }

    // Removes all terms, and appends them in increasing order.
    [[gnu::flatten]] void drain(Chain<Ring>& chain) {
        for (Cell root = 0; root < height_; ++root)
            each_bit(root, roots_, [&](Cell branch) {
                each_bit(branch, branches_, [&](Cell leaf) {
                    each_bit(leaf, leaves_, [&](Cell row) {
                        if (Value value = take(row); !ring_.is_zero(value))
                            chain.emplace_back(row, std::move(value));
                    });
                });
            });
        height_ = 0;
    }

  private:
    static constexpr bool is_binary = std::is_same_v<Ring, GF2>;  // the leaves are then the sums

    static uint64_t bit(Cell index) { return uint64_t(1) << (index & 63); }
    static Cell descend(Cell index, uint64_t word) { return index * 64 + 63 - __builtin_clzll(word); }

    // Clears a word of a level, and visits the children that it named.
    template <class Visit>
    static void each_bit(Cell index, std::vector<uint64_t>& level, Visit visit) {
        for (uint64_t word = std::exchange(level[index], 0); word; word &= word - 1)
            visit(index * 64 + __builtin_ctzll(word));
    }

    [[gnu::always_inline]] bool highest_branch(Cell& branch) {
        while (height_) {
            uint64_t& root = roots_[height_ - 1];
            if (!root) {
                --height_;
                continue;
            }
            branch = descend(height_ - 1, root);
            if (!is_binary || branches_[branch]) return true;
            root ^= bit(branch);  // its terms have cancelled
        }
        return false;
    }

    Value take([[maybe_unused]] Cell row) {
        if constexpr (is_binary)
            return 1;
        else
            return ring_.take(sums_[row]);
    }

    const Ring ring_;
    std::vector<typename Ring::Sum> sums_;
    std::vector<uint64_t> leaves_, branches_, roots_;
    Cell height_ = 0;  // no root from here on is in use
};

template <class Ring>
Matrix<Ring> product(const Ring& ring, const Matrix<Ring>& left, const Matrix<Ring>& right, Control& control) {
    uint64_t cost = 0;
    for (const auto& e : right.entries) cost += left[e.row].size();
    return tabulate<Ring>(
        left.nrows, right.ncols(), cost, control, [&] { return Accumulator<Ring>(ring, left.nrows); },
        [&](auto& sum, Cell j, Chain<Ring>& entries) {
            for (const auto& e : right[j]) sum.add(left[e.row], e.value);
            sum.drain(entries);
        });
}

}  // namespace amt
