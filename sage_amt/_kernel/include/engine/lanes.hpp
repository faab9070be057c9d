// Arithmetic on many columns at once: a `Row` holds one entry of each, in about a cache line.
//
// `is_live` says whether a row is nonzero. `eliminate` clears the pivot's row by adding multiples of
// its column, whose `entries` leave the pivot out. The loops are plain, for the compiler to vectorise
// once for each instruction set.
#pragma once

#include "matching.hpp"

namespace amt {

template <class Word, size_t count>
struct alignas(64) Line {
    Word word[count] = {};

    bool any() const {
        Word all = 0;
        for (Word w : word) all |= w;
        return all;
    }
};

struct BitLanes {
    using Ring = GF2;
    using Row = Line<uint64_t, 8>;
    static constexpr Cell width = 512;

    BitLanes(const Ring&, Cell) {}
    void set(Row& row, Cell lane, Ring::Value) const { row.word[lane / 64] |= uint64_t(1) << lane % 64; }
    Ring::Value get(const Row& row, Cell lane) const { return row.word[lane / 64] >> lane % 64 & 1; }
    bool is_live(Row& row) const { return row.any(); }
    void eliminate(Row* rows, const Pivot<Ring>& pivot) const {
        const Row factor = std::exchange(rows[pivot.row], {});
        for (const auto& e : pivot.entries) {
            Row& row = rows[e.row];
            for (int i = 0; i < 8; ++i) row.word[i] ^= factor.word[i];
        }
    }
};

// GF(3), sliced: the first half of a row marks the ones, and the second half the twos.
struct TritLanes {
    using Ring = Modular;
    using Row = Line<uint64_t, 8>;
    static constexpr Cell width = 256;

    TritLanes(const Ring&, Cell) {}
    void set(Row& row, Cell lane, Ring::Value a) const { row.word[4 * (a - 1) + lane / 64] |= uint64_t(1) << lane % 64; }
    Ring::Value get(const Row& row, Cell lane) const {
        return (row.word[lane / 64] >> lane % 64 & 1) + 2 * (row.word[4 + lane / 64] >> lane % 64 & 1);
    }
    bool is_live(Row& row) const { return row.any(); }
    void eliminate(Row* rows, const Pivot<Ring>& pivot) const {
        typedef uint64_t Half __attribute__((vector_size(32), may_alias));
        const Row factor = std::exchange(rows[pivot.row], {});
        const Half* halves = reinterpret_cast<const Half*>(factor.word);
        const Ring::Value lead = pivot.value;
        for (const auto& e : pivot.entries) {
            Half* row = reinterpret_cast<Half*>(rows[e.row].word);
            const bool negate = e.value == lead;  // -entry/pivot is -1, which swaps the halves
            const Half a1 = row[0], a2 = row[1], b1 = halves[negate], b2 = halves[!negate];
            const Half differ = (a1 | b2) ^ (a2 | b1);
            row[0] = (a2 | b2) ^ differ;
            row[1] = (a1 | b1) ^ differ;
        }
    }
};

// Z/n for small n: a byte an entry, and a table of multiples in place of products.
struct ByteLanes {
    using Ring = Modular;
    using Row = Line<uint8_t, 64>;
    static constexpr Cell width = 64, largest_modulus = 64;

    ByteLanes(const Ring& ring, Cell) : ring_(ring) {}
    void set(Row& row, Cell lane, Ring::Value a) const { row.word[lane] = uint8_t(a); }
    Ring::Value get(const Row& row, Cell lane) const { return row.word[lane]; }
    bool is_live(Row& row) const { return row.any(); }
    void eliminate(Row* rows, const Pivot<Ring>& pivot) {
        const Row factor = std::exchange(rows[pivot.row], {});
        const uint8_t n = uint8_t(ring_.n), step = uint8_t(n - pivot.value);
        Row multiple;
        for (uint8_t i = 1, entry = 0; i < n; ++i) {  // -entry/pivot = i
            add(multiple, factor, n);
            entry = wrap(entry + step, n);
            multiples_[entry] = multiple;
        }
        for (const auto& e : pivot.entries) add(rows[e.row], multiples_[e.value], n);
    }

  private:
    static uint8_t wrap(uint8_t sum, uint8_t n) { return std::min(sum, uint8_t(sum - n)); }
    static void add(Row& __restrict row, const Row& __restrict other, uint8_t n) {
        for (int i = 0; i < 64; ++i) row.word[i] = wrap(row.word[i] + other.word[i], n);
    }

    Ring ring_;
    Row multiples_[largest_modulus];
};

// Z/n for n < 2^31, with delayed reduction: a row is reduced only when it is read.
struct WordLanes {
    using Ring = Modular;
    using Row = Line<uint64_t, 8>;
    static constexpr Cell width = 8;

    WordLanes(const Ring& ring, Cell) : ring_(ring) {}
    void set(Row& row, Cell lane, Ring::Value a) const { row.word[lane] = a; }
    Ring::Value get(const Row& row, Cell lane) const { return Ring::Value(row.word[lane] % ring_.n); }
    bool is_live(Row& row) const {
        if (!row.any()) return false;
        for (uint64_t& w : row.word) w %= ring_.n;
        return row.any();
    }
    void eliminate(Row* rows, const Pivot<Ring>& pivot) const {
        const Ring ring = ring_;
        const Ring::Value weight = ring.negative(ring.inverse(pivot.value));
        Ring::Value factor[width];
        for (Cell i = 0; i < width; ++i) factor[i] = ring.product(weight, Ring::Value(rows[pivot.row].word[i]));
        rows[pivot.row] = {};
        for (const auto e : pivot.entries) {
            Row& row = rows[e.row];
#pragma GCC unroll 1
            for (Cell i = 0; i < width; ++i) ring.add_product(row.word[i], factor[i], e.value);
        }
    }

  private:
    Ring ring_;
};

// One column over any ring.
template <class AnyRing>
struct SingleLane {
    using Ring = AnyRing;
    using Row = typename Ring::Sum;
    using Value = typename Ring::Value;
    static constexpr Cell width = 1;

    SingleLane(const Ring& ring, Cell) : ring_(ring) {}
    void set(Row& row, Cell, const Value& a) const { row = a; }
    Value get(Row row, Cell) const { return ring_.take(row); }
    bool is_live(Row& row) const {
        if (ring_.is_zero(row)) return false;
        row = ring_.take(row);
        return !ring_.is_zero(row);
    }
    void eliminate(Row* rows, const Pivot<Ring>& pivot) const {
        const Value factor = ring_.product(ring_.negative(ring_.inverse(pivot.value)), ring_.take(rows[pivot.row]));
        for (const auto& e : pivot.entries) ring_.add_product(rows[e.row], factor, e.value);
    }

  private:
    Ring ring_;
};

// One column of machine integers. A pivot that is no unit divides exactly, after the column has been
// multiplied if need be: over Q, a column matters only up to a factor.
template <class AnyRing>
struct IntegerLane {
    using Ring = AnyRing;
    using Row = int64_t;
    static constexpr Cell width = 1;

    IntegerLane(const Ring& ring, Cell nrows) : ring_(ring), nrows_(nrows) {}
    void set(Row& row, Cell, int32_t a) const { row = a * denominator_; }
    int32_t get(Row row, Cell) const { return ring_.value(row); }
    bool is_live(Row row) const { return row; }
    void eliminate(Row* rows, const Pivot<Ring>& pivot) {
        if (rows[pivot.row] == INT64_MIN) throw Overflow();
        if (rows[pivot.row] % pivot.value) enlarge(rows, std::abs(pivot.value) / std::gcd(rows[pivot.row], pivot.value));
        const int64_t factor = std::exchange(rows[pivot.row], 0) / pivot.value;
        for (const auto e : pivot.entries)
            if (__builtin_sub_overflow(rows[e.row], times(factor, e.value), &rows[e.row])) throw Overflow();
    }

    // Divides the column by the gcd of its entries, and returns that.
    int64_t make_primitive(Row* rows, const std::vector<Cell>& live) const {
        int64_t content = 0;
        for (Cell i : live) {
            if (rows[i] == INT64_MIN) throw Overflow();
            if (!content || rows[i] % content) content = std::gcd(content, rows[i]);
        }
        for (Cell i : live) rows[i] /= content;
        return content;
    }

  private:
    static int64_t times(int64_t a, int64_t b) {
        if (__builtin_mul_overflow(a, b, &a)) throw Overflow();
        return a;
    }
    [[gnu::noinline]] void enlarge(Row* rows, int64_t factor) {
        for (Cell i = 0; i < nrows_; ++i) rows[i] = times(rows[i], factor);
        if (denominator_ * factor < 1 << 20) denominator_ *= factor;
    }

    Ring ring_;
    Cell nrows_;
    int64_t denominator_ = 1;  // later columns start multiplied by it, which makes `enlarge` rare
};

}  // namespace amt
