// The recursion of _sources/resolutions/anick.py for an algebra of finite rank with integer constants.
//
// Terms are numbered, the empty one 0. A chain is its number in its degree, and the chains that continue one
// are consecutive. Only the last differential and the homotopy below it are held.
#pragma once

#include <cassert>
#include <deque>
#include <utility>

#include "sparse.hpp"

namespace amt::resolutions {

using Term = Entry<int64_t>;
using Terms = Sparse<int64_t>;

struct Algebra {
    uint32_t words = 0, rank = 0;  // of the algebra and of the module
    int64_t modulus = 0;
    std::vector<Terms> products;     // by pairs of words
    std::vector<Terms> left, right;  // by a word and a basis element of the module
    // By the state of a chain, which is 0 for the empty one: each word that continues it, and the next state.
    std::vector<std::vector<std::pair<uint32_t, uint32_t>>> tails;
    // By that and a word: the number of the tail that the word starts with, or -1, and the rest of the word.
    std::vector<std::pair<int32_t, uint32_t>> starts;
};

class Anick {
  public:
    std::vector<Matrix<int64_t>> differentials;  // tensored with the module, from degree 1 on

    // The caller has seen that the cells of each degree can be numbered. If there are flags for the cells of
    // each degree, only the `wanted` get their columns.
    Outcome reach(const Algebra& algebra, size_t top, const std::vector<const uint16_t*>& wanted, uint64_t allowed,
                  Control& control) {
        assert(algebra.words <= 1 << 16);
        Meter meter(control, allowed);
        A_ = &algebra, meter_ = &meter, states_ = {0};
        return attempt([&] {
            for (size_t k = 1; k <= top; ++k) {
                control.report("resolving", top - k);
                extend(k == 1, k == top, wanted.empty() ? nullptr : wanted.at(k));
            }
        });
    }

  private:
    static constexpr unsigned deepest = 2000;  // of the recursion, far within a thread's stack
    static constexpr uint64_t unknown = UINT64_MAX;

    // Vectors one after another.
    struct Store {
        Terms entries;
        std::vector<std::pair<uint64_t, uint64_t>> spans;

        std::pair<uint64_t, uint64_t> add(const Terms& vector) {
            entries.insert(entries.end(), vector.begin(), vector.end());
            return {entries.size() - vector.size(), entries.size()};
        }
    };

    static uint64_t place(uint64_t a, uint64_t chain, uint64_t b) { return chain << 32 | a << 16 | b; }
    static uint32_t left_of(const Term& x) { return x.place >> 16 & 0xffff; }
    static uint32_t right_of(const Term& x) { return x.place & 0xffff; }
    static uint32_t chain_of(const Term& x) { return uint32_t(x.place >> 32); }

    const Terms& product(uint32_t a, uint32_t b) const { return A_->products[size_t(a) * A_->words + b]; }

    int64_t times(int64_t a, int64_t b) const {
        return A_->modulus ? fused(0, a, b) % A_->modulus : fused(0, a, b);
    }

    void extend(bool is_first, bool is_last, const uint16_t* wanted) {
        Store next;
        Matrix<int64_t> matrix;
        Terms boundary, column;
        std::vector<uint32_t> states, firsts;
        matrix.height = uint64_t(states_.size()) * A_->rank;
        homotopy_.entries.clear();
        homotopy_.spans.assign(below_.size() * A_->words, {unknown, 0});
        for (uint32_t chain = 0; chain < states_.size(); ++chain) {
            firsts.push_back(uint32_t(states.size()));
            for (const auto& [tail, state] : A_->tails[states_[chain]]) {
                const uint16_t* const flags = wanted ? wanted + states.size() * A_->rank : nullptr;
                boundary = {{place(0, chain, tail), 1}};
                if (is_first) {
                    boundary.push_back({place(tail, 0, 0), -1});
                } else if (!is_last || !flags || std::any_of(flags, flags + A_->rank, [](auto x) { return x; })) {
                    subtract_lift(boundary, chain, tail, unknown, 0);
                }
                tensor(boundary, flags, column, matrix);
                states.push_back(state);
                if (!is_last) next.spans.push_back(next.add(boundary));
            }
        }
        differentials.push_back(std::move(matrix));
        boundaries_ = std::move(next), firsts_ = std::move(firsts);
        below_ = std::exchange(states_, std::move(states));
    }

    // Subtracts h(d[chain] word) from `result`, but for the term at the place `omitted`.
    void subtract_lift(Terms& result, uint32_t chain, uint32_t word, uint64_t omitted, unsigned depth) {
        if (depth == deepest) throw TooLarge();
        if (scratch_.size() == depth) scratch_.emplace_back();
        auto& [element, lift] = scratch_[depth];
        element.clear();
        for (auto [i, end] = boundaries_.spans[chain]; i < end; ++i) {
            const Term& term = boundaries_.entries[i];
            for (const Term& b : product(right_of(term), word)) {
                element.push_back({place(left_of(term), chain_of(term), b.place), times(term.value, b.value)});
            }
        }
        collect(element, A_->modulus);
        for (const Term& term : element) {
            if (term.place == omitted) continue;
            const auto [tail, rest] = A_->starts[size_t(below_[chain_of(term)]) * A_->words + right_of(term)];
            if (tail < 0) continue;
            auto& span = homotopy_.spans[size_t(chain_of(term)) * A_->words + right_of(term)];
            if (span.first == unknown) {
                const uint32_t longer = firsts_[chain_of(term)] + uint32_t(tail);
                lift = {{place(0, longer, rest), 1}};
                subtract_lift(lift, longer, rest, place(0, chain_of(term), right_of(term)), depth + 1);
                span = homotopy_.add(lift);
            }
            for (auto [i, end] = span; i < end; ++i) {
                const Term& x = homotopy_.entries[i];
                for (const Term& a : product(left_of(term), left_of(x))) {
                    const int64_t value = times(times(term.value, x.value), a.value);
                    result.push_back({place(a.place, chain_of(x), right_of(x)), -value});
                }
            }
        }
        meter_->spend(4 + element.size() + result.size());
        collect(result, A_->modulus);
    }

    // a [c] b takes m to [c] b m a.
    void tensor(const Terms& boundary, const uint16_t* wanted, Terms& column, Matrix<int64_t>& matrix) const {
        const uint64_t rank = A_->rank;
        for (uint32_t m = 0; m < rank; ++m) {
            column.clear();
            if (wanted && !wanted[m]) {
                matrix.append(column);
                continue;
            }
            for (const Term& term : boundary) {
                for (const Term& x : A_->right[left_of(term) * rank + m]) {
                    for (const Term& y : A_->left[right_of(term) * rank + x.place]) {
                        column.push_back(
                            {chain_of(term) * rank + y.place, times(times(term.value, x.value), y.value)});
                    }
                }
            }
            meter_->spend(1 + boundary.size() + column.size());
            collect(column, A_->modulus);
            matrix.append(column);
        }
    }

    const Algebra* A_ = nullptr;
    Meter* meter_ = nullptr;
    std::vector<uint32_t> states_, below_;  // of the chains of the last two degrees
    std::vector<uint32_t> firsts_;          // for a chain of the lower one, the first that continues it
    Store boundaries_, homotopy_;
    std::deque<std::pair<Terms, Terms>> scratch_;  // for each depth
};

}  // namespace amt::resolutions
