// Polynomials or Laurent polynomials over a field F[a]/(f), for a prime field F, or over an order in it.
// Without variables these are the finite fields, the number fields and their orders.
#pragma once

#include <memory>
#include <unordered_map>

#include "control.hpp"
#include "polynomial.hpp"

namespace amt {

// A ring as in engine/rings.hpp. An Overflow says that Sage's arithmetic has to take over.
class Polynomials {
  public:
    using Value = Polynomial;
    using Sum = Polynomial;  // it may hold zero coefficients, and powers of a that f reduces
    using Exact = Polynomials;

    // `lower` are the coefficients of the monic f, without the last. If `integral`, scalars lie in an order.
    Polynomials(int64_t p, std::vector<Ratio> lower, bool integral, unsigned variables, bool laurent)
        : field_{p}, modulus_(std::move(lower)), integral_(integral), laurent_(laurent), variables_(variables) {
        for (uint32_t i = 0; i < modulus_.size(); ++i)
            if (modulus_[i].top) power_.insert(power_.size(), {i, field_.negative(modulus_[i])});
        modulus_.push_back(one);
        while (2 * (degree() - 1) >> shift_) ++shift_;
        width_ = std::min(32u, (128 - shift_) / std::max(variables, 1u));
        if (width_ < 2) throw Overflow();
        // An exponent leaves the top bit of its field clear, and sets it when it grows too large or too small.
        bias_ = laurent ? int64_t(1) << (width_ - 2) : 0;
        for (unsigned i = 0; i < variables; ++i) {
            origin_ |= Exponents(bias_) << (shift_ + i * width_);
            guards_ |= Exponents(1) << (shift_ + (i + 1) * width_ - 1);
        }
    }

    uint32_t degree() const { return uint32_t(modulus_.size() - 1); }

    // Long products poll this control, so each call into the kernel has to name its own.
    void watch(Control& control) const { shared_->control = &control; }

    // Adds a term whose exponents are those of a and of the variables.
    void add_term(Sum& sum, const std::vector<int64_t>& exponents, int64_t top, int64_t bottom) const {
        if (exponents.size() != variables_ + 1 || uint64_t(exponents[0]) >= degree() || bottom < 1)
            throw std::invalid_argument("a term does not belong to the ring");
        Exponents packed = uint64_t(exponents[0]);
        for (unsigned i = 0; i < variables_; ++i) {
            const uint64_t biased = uint64_t(exponents[i + 1]) + uint64_t(bias_);
            if (biased >> (width_ - 1)) throw Overflow();
            packed |= Exponents(biased) << (shift_ + i * width_);
        }
        add_multiple(sum, packed - origin_, field_.value(top, bottom), value(1));
    }
    std::vector<int64_t> exponents(const Monomial& m) const {
        std::vector<int64_t> found{power_of_a(m)};
        for (unsigned i = 0; i < variables_; ++i)
            found.push_back(int64_t(m.exponents >> (shift_ + i * width_) & ((uint64_t(1) << width_) - 1)) - bias_);
        return found;
    }
    uint32_t power_of_a(const Monomial& m) const { return uint32_t(m.exponents) & ((1u << shift_) - 1); }
    Value times_a(const Value& x) const { return degree() > 1 ? product(Value({origin_ + 1, one}), x) : x; }

    Value value(int64_t n) const {
        const Ratio c = n == 1 ? one : field_.value(n);
        return c.top ? Value({origin_, c}) : Value();
    }
    const Value& value(const Value& x) const { return x; }
    const Value& fraction(const Value& x) const { return x; }
    bool is_zero(const Value& x) const { return !x.size(); }

    bool is_unit(const Value& x) const {
        if (!x.size()) return false;
        const Exponents monomial = x[0].exponents >> shift_;
        if (x[x.size() - 1].exponents >> shift_ != monomial || (monomial && !laurent_)) return false;
        if (!integral_) return true;
        return is_rational(x) ? is_sign(x[0].coefficient) : scalar_inverse(x).size();
    }

    Value inverse(const Value& x) const {
        const Exponents step = origin_ - (x[0].exponents - power_of_a(x[0]));
        Value result = is_rational(x) ? Value({0, field_.inverse(x[0].coefficient)}) : scalar_inverse(x);
        for (Monomial& m : result) m.exponents = checked(m.exponents + origin_ + step);
        return result;
    }

    Value negative(Value x) const {
        for (Monomial& m : x) m.coefficient = field_.negative(m.coefficient);
        return x;
    }

    Value sum(Value x, const Value& y) const {
        add_multiple(x, 0, one, y);
        return take(x);
    }

    Value product(const Value& x, const Value& y) const {
        Sum sum;
        add_product(sum, x, y);
        return take(sum);
    }

    void add_product(Sum& sum, const Value& x, const Value& y) const {
        if (const uint64_t work = uint64_t(x.size()) * y.size() + sum.size(); work > worth_a_poll) {
            if (work > longest_product) throw Overflow();
            shared_->control->poll();
        }
        const bool swap = x.size() > y.size();
        for (const Monomial& m : swap ? y : x)
            add_multiple(sum, m.exponents - origin_, m.coefficient, swap ? x : y);
    }

    // Adds x y to a monomial, unless the sum would have two terms.
    bool add_if_alike(Monomial& sum, const Monomial& x, const Monomial& y) const {
        const Monomial term{checked(x.exponents - origin_ + y.exponents),
                            field_.product(x.coefficient, y.coefficient)};
        if (!sum.coefficient.top) return sum = term, true;
        if (sum.exponents != term.exponents) return false;
        return sum.coefficient = field_.sum(sum.coefficient, term.coefficient), true;
    }

    // The sum keeps its memory for the next use.
    Value take(Sum& sum) const {
        Value result;
        while (sum.size()) {
            const Monomial m = sum.pop();
            if (!m.coefficient.top) continue;
            if (power_of_a(m) < degree())
                result.insert(result.size(), m);
            else
                add_multiple(sum, m.exponents - degree(), m.coefficient, power_);
        }
        std::reverse(result.begin(), result.end());
        return result;
    }

  private:
    using Dense = std::vector<Ratio>;  // a polynomial in a, without leading zeros

    static constexpr Ratio one{1, 1}, zero{0, 1};
    // In products of terms. Past the second, FLINT and Singular repay a call from Python.
    static constexpr uint64_t worth_a_poll = 1 << 6, longest_product = 1 << 13;
    static constexpr size_t most_inverses = 1 << 12;

    static bool is_sign(Ratio c) { return c.bottom == 1 && std::abs(c.top) == 1; }
    bool is_rational(const Value& x) const { return x.size() == 1 && !power_of_a(x[0]); }

    Exponents checked(Exponents exponents) const {
        if (exponents & guards_) throw Overflow();
        return exponents;
    }

    // Adds `factor` times x, with `step` added to its exponents.
    void add_multiple(Sum& sum, Exponents step, Ratio factor, const Value& x) const {
        uint32_t place = 0;
        for (const Monomial& m : x) {
            const Monomial term{checked(m.exponents + step), field_.product(factor, m.coefficient)};
            while (place < sum.size() && sum[place].exponents < term.exponents) ++place;
            if (place < sum.size() && sum[place].exponents == term.exponents)
                sum.begin()[place].coefficient = field_.sum(sum[place].coefficient, term.coefficient);
            else
                sum.insert(place, term);
        }
    }

    // For a scalar times a monomial: the inverse of the scalar, or zero if the order has none.
    Value scalar_inverse(Value x) const {
        for (Monomial& m : x) m.exponents = power_of_a(m);
        const std::lock_guard<std::mutex> lock(shared_->mutex);
        auto& known = shared_->inverses;
        if (const auto found = known.find(x); found != known.end()) return found->second;
        if (known.size() == most_inverses) known.clear();
        return known.emplace(x, inverse_by_euclid(x)).first->second;
    }

    // Throughout r = s x modulo f. The norm of x is, up to its sign, the resultant of f and x, to which each
    // remainder gives its leading coefficient to the degree of the one before. In an order, units have norm 1.
    Value inverse_by_euclid(const Value& x) const {
        Dense r0 = modulus_, r1(power_of_a(x[x.size() - 1]) + 1, zero), s0, s1{one};
        for (const Monomial& m : x) r1[power_of_a(m)] = m.coefficient;
        Ratio norm = one;
        while (!r1.empty()) {
            for (size_t i = 1; integral_ && i < r0.size(); ++i) norm = field_.product(norm, r1.back());
            const Ratio scale = field_.inverse(r1.back());
            for (Dense* each : {&r1, &s1})
                for (Ratio& c : *each) c = field_.product(c, scale);
            while (r0.size() >= r1.size()) {
                const size_t offset = r0.size() - r1.size();
                const Ratio factor = field_.negative(r0.back());
                add_shifted(r0, offset, factor, r1);
                if (r1.size() > 1) add_shifted(s0, offset, factor, s1);
            }
            r0.swap(r1);
            s0.swap(s1);
        }
        if (r0.size() != 1) throw std::invalid_argument("the modulus of a field is not irreducible");
        Value result;
        for (uint32_t i = 0; i < s0.size() && is_sign(norm); ++i)
            if (s0[i].top) result.insert(result.size(), {i, s0[i]});
        return result;
    }

    void add_shifted(Dense& sum, size_t offset, Ratio factor, const Dense& x) const {
        sum.resize(std::max(sum.size(), offset + x.size()), zero);
        for (size_t i = 0; i < x.size(); ++i)
            sum[offset + i] = field_.sum(sum[offset + i], field_.product(factor, x[i]));
        while (!sum.empty() && !sum.back().top) sum.pop_back();
    }

    struct Shared {  // among the copies that accumulators and maps hold
        Control* control = nullptr;
        std::mutex mutex;
        std::unordered_map<Value, Value, Value::Hash> inverses;
    };

    PrimeField field_;
    Dense modulus_;
    Value power_;  // a^degree, with the exponents of a alone
    bool integral_, laurent_;
    unsigned variables_, shift_ = 0, width_;  // the exponent of a takes `shift_` bits, and each other `width_`
    int64_t bias_;
    Exponents origin_ = 0, guards_ = 0;
    std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
};

}  // namespace amt
