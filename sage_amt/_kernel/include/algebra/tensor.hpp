// Hochschild and bar complexes: a code spells a basis element of the bimodule, then a word.
#pragma once

#include "algebra/family.hpp"

namespace amt::algebra {

struct Tensor {
    unsigned letters, bits;
    Table product, right, left;

    uint64_t number(int k, Code code) const {
        uint64_t number = code >> bits * k;
        while (k--) number = number * letters + (code >> bits * k & low_bits(bits));
        return number;
    }

    Code code(int k, uint64_t number) const {
        Code word = 0;
        for (int i = 0; i < k; ++i, number /= letters) word |= number % letters << bits * i;
        return number << bits * k | word;
    }

    template <class Emit>
    void boundary(int k, Code code, Emit emit) const {
        const Code letter = low_bits(bits);
        const unsigned below = bits * (k - 1);
        const Code element = code >> (below + bits);
        for (const Term& term : right(element, code >> below & letter))
            emit(Code(term.cell) << below | (code & low_bits(below)), term.coefficient);
        for (int i = 1; i < k; ++i) {
            const unsigned after = bits * (k - 1 - i);
            const Code front = code >> after;
            for (const Term& term : product(front >> bits & letter, front & letter))
                emit((front >> 2 * bits << bits | term.cell) << after | (code & low_bits(after)),
                     with_sign(term.coefficient, i));
        }
        for (const Term& term : left(code & letter, element))
            emit(Code(term.cell) << below | (code >> bits & low_bits(below)), with_sign(term.coefficient, k));
    }
};

inline std::shared_ptr<Family> tensor(unsigned letters, unsigned bits, Table product, Table right, Table left) {
    return family_of(Tensor{letters, bits, std::move(product), std::move(right), std::move(left)});
}

}  // namespace amt::algebra
