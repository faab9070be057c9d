// Vector instructions, chosen at run time.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>

namespace amt {

enum class Instructions { portable, avx2, avx512 };

// The best that the processor has; SAGE_AMT_VECTOR=portable or avx2 asks for less.
inline Instructions available_instructions() {
    Instructions best = Instructions::portable;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) best = Instructions::avx2;
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        best = Instructions::avx512;
#endif
    const char* variable = std::getenv("SAGE_AMT_VECTOR");
    const std::string wish = variable ? variable : "";
    if (wish == "portable") return Instructions::portable;
    return wish == "avx2" ? std::min(best, Instructions::avx2) : best;
}

#ifdef __x86_64__
// `flatten` inlines the body, and so compiles it once more for the target.
template <class Body>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(Body& body) {
    body();
}

template <class Body>
[[gnu::target("avx512f,avx512bw,avx512dq,avx512vl"), gnu::flatten]] void with_avx512(Body& body) {
    body();
}
#endif

template <class Body>
void vectorised([[maybe_unused]] Instructions instructions, Body body) {
#ifdef __x86_64__
    if (instructions == Instructions::avx512) return with_avx512(body);
    if (instructions == Instructions::avx2) return with_avx2(body);
#endif
    body();
}

}  // namespace amt
