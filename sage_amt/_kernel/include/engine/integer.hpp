// Integers of any size: one tagged word while they are small.
//
// Sage's wheels bundle GMP without its headers, so the kernel cannot link to it. Schoolbook
// arithmetic is enough, because dense matrices of large numbers are handed to FLINT.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace amt {

// Natural numbers in base 2^32, least digit first, without leading zeros.
namespace natural {

using Digits = std::vector<uint32_t>;

inline Digits trimmed(Digits a) {
    while (!a.empty() && !a.back()) a.pop_back();
    return a;
}

inline bool less(const Digits& a, const Digits& b) {
    if (a.size() != b.size()) return a.size() < b.size();
    return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

// a + sign * b, for a >= b.
inline Digits combine(const Digits& a, const Digits& b, int64_t sign) {
    Digits sum(a.size() + 1);
    int64_t carry = 0;
    for (size_t i = 0; i < a.size(); ++i, carry >>= 32) {
        carry += int64_t(a[i]) + (i < b.size() ? sign * b[i] : 0);
        sum[i] = uint32_t(carry);
    }
    sum.back() = uint32_t(carry);
    return trimmed(std::move(sum));
}

inline Digits product(const Digits& a, const Digits& b) {
    Digits result(a.size() + b.size());
    for (size_t i = 0; i < a.size(); ++i) {
        uint64_t carry = 0;
        for (size_t j = 0; j < b.size(); ++j, carry >>= 32) {
            carry += uint64_t(a[i]) * b[j] + result[i + j];
            result[i + j] = uint32_t(carry);
        }
        result[i + b.size()] = uint32_t(carry);
    }
    return trimmed(std::move(result));
}

// Quotient and remainder by long division. Once the divisor's top bit is set, a digit guessed
// from the leading digits is at most 2 too large (Knuth, TAOCP 4.3.1, Theorem B).
inline std::pair<Digits, Digits> divide(const Digits& dividend, const Digits& divisor) {
    if (less(dividend, divisor)) return {{}, dividend};
    const int shift = __builtin_clz(divisor.back());
    const Digits b = product(divisor, {1u << shift});
    Digits a = product(dividend, {1u << shift});
    a.resize(dividend.size() + 1);
    const size_t n = b.size();
    Digits quotient(a.size() - n);
    for (size_t j = quotient.size(); j--;) {
        uint64_t digit = std::min<uint64_t>(((uint64_t(a[j + n]) << 32) | a[j + n - 1]) / b.back(), UINT32_MAX);
        auto add_multiple = [&](__int128 factor) {
            __int128 carry = 0;
            for (size_t i = 0; i <= n; ++i, carry >>= 32) {
                carry += a[j + i] + (i < n ? factor * b[i] : 0);
                a[j + i] = uint32_t(carry);
            }
            return int64_t(carry);
        };
        for (int64_t borrow = add_multiple(-__int128(digit)); borrow < 0; --digit) borrow += add_multiple(1);
        quotient[j] = uint32_t(digit);
    }
    for (size_t i = 0; i < n; ++i) a[i] = uint32_t(((uint64_t(a[i + 1]) << 32) | a[i]) >> shift);
    return {trimmed(std::move(quotient)), trimmed(std::move(a))};
}

}  // namespace natural

class Integer {
  public:
    struct Large {
        bool negative;
        natural::Digits digits;
    };

    Integer() = default;
    Integer(int64_t value) {
        if (value > -limit && value < limit)
            word_ = value * 2;
        else
            own(expand(value));
    }
    explicit Integer(Large large) {
        large.digits = natural::trimmed(std::move(large.digits));
        const auto& d = large.digits;
        const uint64_t low = (d.size() > 0 ? d[0] : 0) | (d.size() > 1 ? uint64_t(d[1]) << 32 : 0);
        if (d.size() <= 2 && low < uint64_t(limit))
            word_ = int64_t(low) * (large.negative ? -2 : 2);
        else
            own(std::move(large));
    }
    Integer(const Integer& other) {
        if (other.is_small())
            word_ = other.word_;
        else
            own(*other.pointer());
    }
    Integer(Integer&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
    Integer& operator=(Integer other) noexcept {
        std::swap(word_, other.word_);
        return *this;
    }
    ~Integer() {
        if (!is_small()) release();
    }

    bool is_small() const { return !(word_ & 1); }  // below 2^62 in absolute value
    int64_t small() const { return word_ >> 1; }
    Large large() const { return is_small() ? expand(small()) : *pointer(); }
    bool is(int64_t value) const { return word_ == value * 2; }
    bool is_negative() const { return is_small() ? word_ < 0 : pointer()->negative; }

    friend Integer operator-(const Integer& a) { return a.is_small() ? Integer(-a.small()) : multiply(a, -1); }
    friend Integer operator+(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? Integer(a.small() + b.small()) : add(a, b);
    }
    friend Integer operator*(const Integer& a, const Integer& b) {
        int64_t result;
        if (a.is_small() && b.is_small() && !__builtin_mul_overflow(a.small(), b.small(), &result)) return result;
        return multiply(a, b);
    }
    // Both round towards zero, as for machine integers.
    friend Integer operator/(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? Integer(a.small() / b.small()) : divide(a, b).first;
    }
    friend Integer operator%(const Integer& a, const Integer& b) {
        return a.is_small() && b.is_small() ? Integer(a.small() % b.small()) : divide(a, b).second;
    }
    friend Integer gcd(Integer a, Integer b) {
        while (!(a.is_small() && b.is_small())) {
            if (b.is(0)) return a.is_negative() ? -a : a;
            a = std::exchange(b, a % b);
        }
        return std::gcd(a.small(), b.small());
    }

  private:
    static constexpr int64_t limit = int64_t(1) << 62;

    Large* pointer() const { return reinterpret_cast<Large*>(word_ - 1); }
    [[gnu::noinline]] void own(Large large) { word_ = reinterpret_cast<intptr_t>(new Large(std::move(large))) + 1; }
    [[gnu::noinline]] void release() { delete pointer(); }

    [[gnu::noinline]] static Large expand(int64_t value) {
        const uint64_t size = value < 0 ? 0 - uint64_t(value) : uint64_t(value);
        return {value < 0, natural::trimmed({uint32_t(size), uint32_t(size >> 32)})};
    }
    [[gnu::noinline]] static Integer add(const Integer& x, const Integer& y) {
        Large a = x.large(), b = y.large();
        if (natural::less(a.digits, b.digits)) std::swap(a, b);
        return Integer(Large{a.negative, natural::combine(a.digits, b.digits, a.negative == b.negative ? 1 : -1)});
    }
    [[gnu::noinline]] static Integer multiply(const Integer& x, const Integer& y) {
        const Large a = x.large(), b = y.large();
        return Integer(Large{a.negative != b.negative, natural::product(a.digits, b.digits)});
    }
    [[gnu::noinline]] static std::pair<Integer, Integer> divide(const Integer& x, const Integer& y) {
        const Large a = x.large(), b = y.large();
        auto [quotient, remainder] = natural::divide(a.digits, b.digits);
        return {Integer(Large{a.negative != b.negative, std::move(quotient)}),
                Integer(Large{a.negative, std::move(remainder)})};
    }

    int64_t word_ = 0;  // twice a small value, or one more than the address of a Large
};

// The representative in [0, n).
inline Integer residue(const Integer& a, const Integer& n) {
    Integer r = a % n;
    return r.is_negative() ? r + n : r;
}

// For a coprime to n, by Euclid's extended algorithm.
inline Integer inverse_modulo(Integer a, const Integer& n) {
    Integer b = n, x = 1, y = 0;
    while (!b.is(0)) {
        const Integer q = -(a / b);
        a = std::exchange(b, a + q * b);
        x = std::exchange(y, x + q * y);
    }
    return residue(x, n);
}

}  // namespace amt
