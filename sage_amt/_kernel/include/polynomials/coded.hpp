// Matrices of polynomials on their way from and to Python. Few entries differ, so each is a number in a list.
#pragma once

#include "engine/accumulator.hpp"
#include "engine/exchange.hpp"
#include "tabled.hpp"

namespace amt {

// The words of `codes` are places in `values`.
struct Incoming {
    View codes;
    std::vector<Polynomial> values;
};

struct Outgoing {
    Exchange codes;
    std::vector<Polynomial> values;
};

inline const Polynomial& element(const Polynomials&, const Polynomial& x) { return x; }
inline Tabled::Value element(const Tabled& ring, const Polynomial& x) { return ring.number(x); }
inline const Polynomial& polynomial(const Polynomials&, const Polynomial& x) { return x; }
inline const Polynomial& polynomial(const Tabled& ring, Tabled::Value x) { return ring.polynomial(x); }

template <class Ring>
Matrix<Ring> decoded(const Ring& ring, const Incoming& given, Control& control) {
    const View& codes = given.codes;
    std::vector<typename Ring::Value> values;
    for (const Polynomial& x : given.values) values.push_back(element(ring, x));
    control.require(codes.nnz * sizeof(Entry<Ring>), "a differential");
    Matrix<Ring> m;
    m.nrows = codes.nrows;
    reserve_large(m.entries, codes.nnz);
    each(codes.ncols, control, [&](Cell j) {
        codes.check(j);
        for (uint64_t i = codes.starts[j]; i < codes.starts[j + 1]; ++i)
            if (const auto& value = values.at(codes.words[i]); !ring.is_zero(value))
                m.entries.emplace_back(codes.rows[i], value);
        m.close_column();
    });
    return m;
}

template <class Ring>
Outgoing encoded(const Ring& ring, const Matrix<Ring>& m, Control& control) {
    using Value = typename Ring::Value;
    Outgoing result{{m.nrows, m.starts, {}, {}, {}, {}}, {}};
    result.codes.rows.reserve(m.nnz());
    result.codes.words.reserve(m.nnz());
    std::unordered_map<Value, int64_t,
                       std::conditional_t<std::is_integral_v<Value>, std::hash<int>, Polynomial::Hash>>
        codes;
    each(m.ncols(), control, [&](Cell j) {
        for (const auto& e : m[j]) {
            const auto [place, is_new] = codes.try_emplace(e.value, int64_t(result.values.size()));
            if (is_new) result.values.push_back(polynomial(ring, e.value));
            result.codes.rows.push_back(e.row);
            result.codes.words.push_back(place->second);
        }
    });
    return result;
}

// Whether a b is seen to vanish with one monomial for each sum, as dd does in a multigraded complex.
inline bool cancels_in_monomials(const Polynomials& ring, const Incoming& a, const Incoming& b, Control& control) {
    const auto is_monomial = [](const Polynomial& x) { return x.size() == 1; };
    for (const Incoming* m : {&a, &b}) {
        if (!std::all_of(m->values.begin(), m->values.end(), is_monomial)) return false;
        each(m->codes.ncols, control, [&](Cell j) { m->codes.check(j); });
    }
    const View &left = a.codes, &right = b.codes;
    std::vector<Monomial> sums(left.nrows);
    int64_t nonzero = 0;
    for (Cell j = 0; j < right.ncols && !nonzero; ++j) {
        for (uint64_t i = right.starts[j]; i < right.starts[j + 1]; ++i) {
            if (i % columns_per_poll == 0) control.poll();
            const Monomial y = b.values.at(right.words[i])[0];
            for (uint64_t k = left.starts[right.rows[i]]; k < left.starts[right.rows[i] + 1]; ++k) {
                Monomial& sum = sums[left.rows[k]];
                nonzero -= sum.coefficient.top != 0;
                if (!ring.add_if_alike(sum, a.values.at(left.words[k])[0], y)) return false;
                nonzero += sum.coefficient.top != 0;
            }
        }
    }
    return !nonzero;
}

inline Outgoing multiplied(const Polynomials& ring, const Incoming& a, const Incoming& b, Control& control) {
    if (a.codes.ncols != b.codes.nrows) throw std::invalid_argument("the shapes of the matrices do not fit");
    ring.watch(control);
    if (cancels_in_monomials(ring, a, b, control))
        return {{a.codes.nrows, std::vector<uint64_t>(b.codes.ncols + uint64_t(1)), {}, {}, {}, {}}, {}};
    const auto over = [&](const auto& r) {
        return encoded(r, product(r, decoded(r, a, control), decoded(r, b, control), control), control);
    };
    try {
        if (Tabled::suits(std::max(a.values.size(), b.values.size()), b.codes.nnz)) return over(Tabled(ring));
    } catch (const TooManyValues&) {
    }
    return over(ring);
}

// A matrix over F[a]/(f) as one over F: each entry becomes the block by which it multiplies 1, a, a^2, ...
// The numerators of the entries are the words of the result. Where all are integers there are no denominators.
inline Exchange restricted(const Polynomials& ring, const Outgoing& given, std::vector<int64_t>& denominators,
                           Control& control) {
    const Exchange& m = given.codes;
    const Cell n = ring.degree();
    if (uint64_t(n) * std::max(m.nrows, m.ncols()) >= no_cell) throw Overflow();
    control.require((m.rows.size() + given.values.size()) * n * n * sizeof(Monomial),
                    "a differential over the prime field");
    ring.watch(control);
    std::vector<Polynomial> multiples;
    bool has_fractions = false;
    each(Cell(given.values.size()), control, [&](Cell i) {
        for (Cell power = 0; power < n; ++power) {
            multiples.push_back(power ? ring.times_a(multiples.back()) : given.values[i]);
            for (const Monomial& term : multiples.back()) has_fractions |= term.coefficient.bottom != 1;
        }
    });
    Exchange result;
    result.nrows = m.nrows * n;
    result.rows.reserve(m.rows.size() * n * n);
    result.words.reserve(m.rows.size() * n * n);
    each(m.ncols(), control, [&](Cell j) {
        for (Cell power = 0; power < n; ++power) {
            for (uint64_t i = m.starts[j]; i < m.starts[j + 1]; ++i)
                for (const Monomial& term : multiples[m.words[i] * n + power]) {
                    result.rows.push_back(m.rows[i] * n + ring.power_of_a(term));
                    result.words.push_back(term.coefficient.top);
                    if (has_fractions) denominators.push_back(term.coefficient.bottom);
                }
            result.starts.push_back(result.rows.size());
        }
    });
    return result;
}

}  // namespace amt
