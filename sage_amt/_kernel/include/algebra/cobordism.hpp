// Dotted cobordisms between crossingless matchings, modulo Khovanov's relations.
//
// By neck cutting, a cobordism from a to b is a combination of those that fill each cycle of a and
// b together with a disc, dotted or not (Bar-Natan, "Fast Khovanov homology computations", 2007).
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <stdexcept>
#include <vector>

namespace amt::algebra {

using Matching = std::vector<uint8_t>;  // the point at the other end of each point's arc
using Dots = uint64_t;                  // a bit for each cycle

// The cycle through each point, numbered by their first points.
struct Cycles {
    std::vector<uint8_t> of, first;

    Cycles(const Matching& a, const Matching& b) : of(a.size(), UINT8_MAX) {
        for (size_t start = 0; start < a.size(); ++start) {
            if (of[start] != UINT8_MAX) continue;
            for (size_t point = start; of[point] == UINT8_MAX; point = b[a[point]])
                of[point] = of[a[point]] = uint8_t(first.size());
            first.push_back(uint8_t(start));
        }
    }
};

// Coefficients stay below 2^62, so that they can be negated and added without a check.
inline int64_t bounded(__int128 value) {
    if (value >> 62 && -value >> 62) throw std::overflow_error("a coefficient of a cobordism overflows");
    return int64_t(value);
}

struct Cobordism {
    std::vector<std::pair<Dots, int64_t>> terms;

    void add(Dots dots, int64_t coefficient) {
        auto term = std::find_if(terms.begin(), terms.end(), [&](auto& term) { return term.first == dots; });
        if (term == terms.end()) {
            terms.emplace_back(dots, coefficient);
        } else if (!(term->second = bounded(term->second + coefficient))) {
            *term = terms.back();
            terms.pop_back();
        }
    }
};

// A surface glued from discs. It turns dots on the discs into a combination of dotted cycles.
class Surface {
  public:
    // A new disc, which has a dot where `dot` meets the argument of `add_to`. Returns its number.
    size_t disc(Dots dot) {
        pieces_.push_back({dot, 0, 1});
        parent_.push_back(parent_.size());
        return parent_.size() - 1;
    }

    void glue_along_arc(size_t a, size_t b) { --join(a, b).euler; }
    void cap(size_t a, Dots dot) { join(a, disc(dot)); }
    void ends_in_cycle(size_t a, size_t cycle) { pieces_[root(a)].cycles |= Dots(1) << cycle; }

    void finish() {
        size_t kept = 0;
        for (size_t i = 0; i < pieces_.size(); ++i)
            if (parent_[i] == i) pieces_[kept++] = pieces_[i];
        pieces_.resize(kept);
        for (Piece& piece : pieces_) piece.genus = (2 - piece.euler - __builtin_popcountll(piece.cycles)) / 2;
        parent_ = {};
    }

    // A handle is twice a dot, and two dots are zero. With a dot every cycle gets one; without, all but one.
    void add_to(Cobordism& sum, Dots dots, int64_t coefficient) const {
        Dots dotted = 0, bare[64];
        size_t count = 0;
        for (const Piece& piece : pieces_) {
            const Dots here = dots & piece.dots;
            const int weight = piece.genus + (here != 0);
            if (weight > 1 || here & (here - 1) || !(weight || piece.cycles)) return;
            if (piece.genus) coefficient = bounded(2 * coefficient);
            dotted |= piece.cycles;
            if (!weight) bare[count++] = piece.cycles;
        }
        expand(sum, dotted, bare, count, coefficient);
    }

  private:
    struct Piece {
        Dots dots, cycles;
        int euler, genus = 0;
    };

    static void expand(Cobordism& sum, Dots dotted, const Dots* bare, size_t count, int64_t coefficient) {
        if (!count) return sum.add(dotted, coefficient);
        for (Dots rest = *bare; rest; rest &= rest - 1)
            expand(sum, dotted ^ (rest & -rest), bare + 1, count - 1, coefficient);
    }

    size_t root(size_t a) const {
        while (parent_[a] != a) a = parent_[a];
        return a;
    }

    Piece& join(size_t a, size_t b) {
        a = root(a), b = root(b);
        if (a != b) {
            parent_[b] = a;
            pieces_[a].dots |= pieces_[b].dots;
            pieces_[a].cycles |= pieces_[b].cycles;
            pieces_[a].euler += pieces_[b].euler;
        }
        return pieces_[a];
    }

    std::vector<Piece> pieces_;
    std::vector<size_t> parent_;
};

// From a through b to c; the dots of the second step are in the high half.
inline Surface composite(const Matching& a, const Matching& b, const Matching& c) {
    const Cycles lower(a, b), upper(b, c), outer(a, c);
    Surface surface;
    for (size_t i = 0; i < lower.first.size(); ++i) surface.disc(Dots(1) << i);
    for (size_t i = 0; i < upper.first.size(); ++i) surface.disc(Dots(1) << (32 + i));
    for (size_t point = 0; point < b.size(); ++point)
        if (point < b[point]) surface.glue_along_arc(lower.of[point], lower.first.size() + upper.of[point]);
    for (size_t i = 0; i < outer.first.size(); ++i) surface.ends_in_cycle(lower.of[outer.first[i]], i);
    surface.finish();
    return surface;
}

}  // namespace amt::algebra
