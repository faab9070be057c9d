// A boundary source: all that the reduction knows of a complex.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace amt {

using Cell = uint32_t;
constexpr Cell no_cell = UINT32_MAX;

struct Term {
    Cell cell;
    int64_t coefficient;
};

// The differential lowers the degree by one. All methods may be called from many threads at once.
class Source {
  public:
    virtual ~Source() = default;

    // The number of cells of degree k, for any k; less than no_cell.
    virtual Cell size(int k) const = 0;

    // Appends the boundary of a cell of degree k. Terms may repeat and come in any order, but
    // increasing or decreasing is fastest. Sums of coefficients must fit 63 bits.
    virtual void boundary(int k, Cell cell, std::vector<Term>& terms) const = 0;

    // Replaces `terms` by the boundary, with increasing cells and no zero coefficient.
    void collected_boundary(int k, Cell cell, std::vector<Term>& terms) const {
        terms.clear();
        boundary(k, cell, terms);
        auto before = [](const Term& a, const Term& b) { return a.cell < b.cell; };
        if (terms.size() > 1 && before(terms.back(), terms.front())) std::reverse(terms.begin(), terms.end());
        bool plain = terms.empty() || terms[0].coefficient;
        for (size_t i = 1; i < terms.size(); ++i) plain &= before(terms[i - 1], terms[i]) && terms[i].coefficient;
        if (plain) return;
        std::sort(terms.begin(), terms.end(), before);
        size_t kept = 0;
        for (size_t i = 0; i < terms.size();) {
            Term sum = terms[i];
            while (++i < terms.size() && terms[i].cell == sum.cell) sum.coefficient += terms[i].coefficient;
            if (sum.coefficient) terms[kept++] = sum;
        }
        terms.resize(kept);
    }
};

}  // namespace amt
