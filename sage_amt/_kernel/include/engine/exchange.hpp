// Matrices on their way from and to Python.
#pragma once

#include <stdexcept>

#include "matrix.hpp"

namespace amt {

// A matrix that leaves the kernel. Its arrays are handed on, not copied.
struct Exchange {
    Cell nrows = 0;
    std::vector<uint64_t> starts{0};
    std::vector<Cell> rows;
    std::vector<int64_t> words;                     // the entries, if all are small integers
    std::vector<Integer> numerators, denominators;  // or else; no denominators: all are 1

    Cell ncols() const { return Cell(starts.size() - 1); }
};

// A matrix that enters the kernel, in arrays that the caller keeps. They have not been checked.
struct View {
    Cell nrows = 0, ncols = 0;
    uint64_t nnz = 0;
    const uint64_t* starts = nullptr;
    const Cell* rows = nullptr;
    const int8_t* bytes = nullptr;  // the entries are in one of these three forms
    const int64_t* words = nullptr;
    const Integer *numerators = nullptr, *denominators = nullptr;

    View() = default;
    View(const Exchange& m)
        : nrows(m.nrows),
          ncols(m.ncols()),
          nnz(m.rows.size()),
          starts(m.starts.data()),
          rows(m.rows.data()),
          words(m.words.empty() ? nullptr : m.words.data()),
          numerators(m.numerators.data()),
          denominators(m.denominators.empty() ? nullptr : m.denominators.data()) {}

    void check(Cell j) const {
        const uint64_t first = starts[j], last = starts[j + 1];
        bool valid = first <= last && last <= nnz && (j || !first) && (j + 1 < ncols || last == nnz);
        if (valid && first < last) {
            valid = rows[last - 1] < nrows;
            for (uint64_t i = first + 1; i < last; ++i) valid &= rows[i - 1] < rows[i];
        }
        if (!valid)
            throw std::invalid_argument("the rows of a compressed column must increase and lie within the matrix");
    }
};

template <class Ring>
Matrix<Ring> imported(const Ring& ring, const View& m, Control& control) {
    const auto exact = [&](uint64_t i) {
        const Integer& top = m.numerators[i];
        return m.denominators   ? ring.value(Fraction{top, m.denominators[i]})
               : top.is_small() ? ring.value(top.small())
                                : ring.value(Fraction{top});
    };
    return tabulate<Ring>(
        m.nrows, m.ncols, m.nnz + m.ncols, control, [] { return 0; },
        [&](int, Cell j, Chain<Ring>& entries) {
            m.check(j);
            append_nonzero(ring, m.starts[j + 1] - m.starts[j], entries, [&, first = m.starts[j]](uint64_t i) {
                i += first;
                return std::pair(m.rows[i],
                                 m.words || m.bytes ? ring.value(m.words ? m.words[i] : m.bytes[i]) : exact(i));
            });
        });
}

template <class Ring>
Exchange exported(const Ring& ring, const Matrix<Ring>& m) {
    Exchange result{m.nrows, m.starts, large_vector<Cell>(m.nnz()), large_vector<int64_t>(m.nnz()), {}, {}};
    bool small = true;
    for (uint64_t i = 0; i < m.nnz(); ++i) {
        const auto& e = m.entries[i];
        result.rows[i] = e.row;
        if constexpr (std::is_integral_v<typename Ring::Value>) {
            result.words[i] = e.value;
        } else if constexpr (std::is_same_v<Ring, Rationals>) {
            small &= e.value.numerator.is_small() && e.value.denominator.is(1);
            result.words[i] = e.value.numerator.small();
        } else {
            small &= e.value.is_small();
            result.words[i] = e.value.small();
        }
    }
    if (small) return result;
    result.words = std::vector<int64_t>();
    for (const auto& e : m.entries) {
        Fraction value = ring.fraction(e.value);
        result.numerators.push_back(std::move(value.numerator));
        if constexpr (std::is_same_v<Ring, Rationals>) result.denominators.push_back(std::move(value.denominator));
    }
    return result;
}

}  // namespace amt
