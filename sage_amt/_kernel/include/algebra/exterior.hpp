// The Chevalley-Eilenberg complex: a cell is a basis element of the module and a set of letters.
#pragma once

#include "algebra/family.hpp"

namespace amt::algebra {

// What both codings share. Letter i is called by its depth n - 1 - i, which makes the
// lexicographic order of sets the reverse of the order in the combinatorial number system.
class Exterior {
  public:
    Exterior(unsigned letters, Table bracket, Table action)
        : n_(letters), bracket_(std::move(bracket)), action_(std::move(action)), binomials_(64 * (n_ + 1)) {
        // Entries that wrap around belong to degrees too large to be numbered.
        for (size_t top = 0; top <= n_; ++top) {
            binomials_[top] = 1;
            for (size_t k = 1; top && k < 64; ++k)
                binomials_[k * (n_ + 1) + top] = binomial(top - 1, k) + binomial(top - 1, k - 1);
        }
    }

  protected:
    uint64_t binomial(size_t top, size_t k) const { return binomials_[k * (n_ + 1) + top]; }

    // Calls visit(letter), increasing, for the cell with this number; returns its module element.
    template <class Visit>
    Code spell(int k, uint64_t number, Visit visit) const {
        const uint64_t sets = binomial(n_, k);
        uint64_t rest = sets - 1 - number % sets;
        for (unsigned depth = n_; k; --k) {
            while (binomial(--depth, k) > rest) {}
            rest -= binomial(depth, k);
            visit(n_ - 1 - depth);
        }
        return number / sets;
    }

    unsigned n_;
    Table bracket_, action_;
    std::vector<uint64_t> binomials_;
};

// The code has the module element above n bits, of which that at a letter's depth is 0 if it is there.
class MaskedExterior : public Exterior {
  public:
    MaskedExterior(unsigned letters, Table bracket, Table action)
        : Exterior(letters, std::move(bracket), std::move(action)), partners_(n_) {
        for (unsigned i = 0; i < n_; ++i) {
            for (unsigned j = i + 1; j < n_; ++j)
                if (!bracket_(i, j).empty()) partners_[i] |= bit(j);
            if (partners_[i]) leading_ |= bit(i);
        }
    }

    uint64_t number(int k, Code code) const {
        uint64_t number = ((code >> n_) + 1) * binomial(n_, k) - 1;
        size_t seen = 0;
        for (Code set = ~code & low_bits(n_); set; set &= set - 1) number -= binomial(lowest(set), ++seen);
        return number;
    }

    Code code(int k, uint64_t number) const {
        Code absent = low_bits(n_);
        const Code element = spell(k, number, [&](unsigned letter) { absent ^= bit(letter); });
        return element << n_ | absent;
    }

    template <class Emit>
    void boundary(int, Code code, Emit emit) const {
        const Code set = ~code & low_bits(n_);
        Code before = set >> 1;  // at each depth, the parity of the number of earlier letters
        for (unsigned step = 1; step < 64; step *= 2) before ^= before >> step;
        for (Code firsts = set & leading_; firsts; firsts &= firsts - 1) {
            const unsigned p = lowest(firsts), i = n_ - 1 - p;
            for (Code seconds = set & partners_[i]; seconds; seconds &= seconds - 1) {
                const unsigned q = lowest(seconds);
                const Code rest = code | Code(1) << p | Code(1) << q;
                const Code parity = 1 ^ before >> p ^ before >> q, passed = before ^ low_bits(p) ^ low_bits(q);
                for (const Term& term : bracket_(i, n_ - 1 - q)) {
                    const unsigned r = n_ - 1 - term.cell;
                    if (rest >> r & 1) emit(rest ^ Code(1) << r, with_sign(term.coefficient, parity ^ passed >> r));
                }
            }
        }
        if (action_.terms.empty()) return;
        for (Code acting = set; acting; acting &= acting - 1) {
            const unsigned p = lowest(acting);
            const Code rest = (code & low_bits(n_)) | Code(1) << p;
            for (const Term& term : action_(n_ - 1 - p, code >> n_))
                emit(Code(term.cell) << n_ | rest, with_sign(term.coefficient, before >> p));
        }
    }

  private:
    static unsigned lowest(Code set) { return __builtin_ctzll(set); }
    Code bit(unsigned letter) const { return Code(1) << (n_ - 1 - letter); }

    std::vector<Code> partners_;  // the later letters that do not commute with a letter
    Code leading_ = 0;            // the letters that have such partners
};

// For more letters than bits: the code spells the module element, then the letters.
class SpeltExterior : public Exterior {
  public:
    SpeltExterior(unsigned letters, unsigned bits, Table bracket, Table action)
        : Exterior(letters, std::move(bracket), std::move(action)), bits_(bits) {}

    uint64_t number(int k, Code code) const {
        uint64_t number = ((code >> bits_ * k) + 1) * binomial(n_, k) - 1;
        for (int i = 0; i < k; ++i) number -= binomial(n_ - 1 - letter(k, code, i), k - i);
        return number;
    }

    Code code(int k, uint64_t number) const {
        Code word = 0;
        const Code element = spell(k, number, [&](unsigned letter) { word = word << bits_ | letter; });
        return element << bits_ * k | word;
    }

    template <class Emit>
    void boundary(int k, Code code, Emit emit) const {
        for (int i = 0; i < k; ++i) {
            const Code others = without(k, code, i);
            const unsigned first = letter(k, code, i), below = bits_ * (k - 1);
            for (int j = i + 1; j < k; ++j)
                for (const Term& term : bracket_(first, letter(k, code, j))) {
                    const Code rest = without(k - 1, others, j - 1);
                    int at = 0;
                    while (at < k - 2 && letter(k - 2, rest, at) < term.cell) ++at;
                    if (at < k - 2 && letter(k - 2, rest, at) == term.cell) continue;
                    const unsigned after = bits_ * (k - 2 - at);
                    emit((rest >> after << bits_ | term.cell) << after | (rest & low_bits(after)),
                         with_sign(term.coefficient, i + j + at + 1));
                }
            for (const Term& term : action_(first, others >> below))
                emit(Code(term.cell) << below | (others & low_bits(below)), with_sign(term.coefficient, i));
        }
    }

  private:
    unsigned letter(int k, Code code, int i) const { return code >> bits_ * (k - 1 - i) & low_bits(bits_); }

    Code without(int k, Code code, int i) const {
        const unsigned after = bits_ * (k - 1 - i);
        return code >> (after + bits_) << after | (code & low_bits(after));
    }

    unsigned bits_;
};

// `bits` to a letter, or 0 for bit masks.
inline std::shared_ptr<Family> exterior(unsigned letters, unsigned bits, Table bracket, Table action) {
    if (bits) return family_of(SpeltExterior(letters, bits, std::move(bracket), std::move(action)));
    return family_of(MaskedExterior(letters, std::move(bracket), std::move(action)));
}

}  // namespace amt::algebra
