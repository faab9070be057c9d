// Large arrays. The first touch of their memory can cost as much as the work that is done in it.
#pragma once

#include <cstdint>
#include <iterator>
#include <vector>
#ifdef __linux__
#include <sys/mman.h>
#endif

namespace amt {

enum class Pages { huge, unused };

// Tells the system about the whole pages of 2 MiB between two addresses.
inline void advise([[maybe_unused]] const void* from, [[maybe_unused]] const void* to, [[maybe_unused]] Pages are) {
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t page = 1 << 21;
    const uintptr_t begin = (reinterpret_cast<uintptr_t>(from) + page - 1) / page * page,
                    end = reinterpret_cast<uintptr_t>(to) / page * page;
    if (begin < end)
        madvise(reinterpret_cast<void*>(begin), end - begin, are == Pages::huge ? MADV_HUGEPAGE : MADV_DONTNEED);
#endif
}

// Reserves room, in huge pages if it is large.
template <class T>
void reserve_large(std::vector<T>& items, size_t count) {
    if (count <= items.capacity()) return;
    std::vector<T> larger;
    larger.reserve(count);
    advise(larger.data(), larger.data() + count, Pages::huge);
    larger.insert(larger.end(), std::make_move_iterator(items.begin()), std::make_move_iterator(items.end()));
    items.swap(larger);
}

template <class T>
std::vector<T> large_vector(size_t count) {
    std::vector<T> items;
    reserve_large(items, count);
    items.resize(count);
    return items;
}

template <class T>
std::vector<T> large_vector(size_t count, const T& value) {
    std::vector<T> items;
    reserve_large(items, count);
    items.resize(count, value);
    return items;
}

// Keeps the first items, and gives the memory of the others back without a copy.
template <class T>
void truncate(std::vector<T>& items, size_t count) {
    const size_t size = items.size();
    items.erase(items.begin() + count, items.end());
    advise(items.data() + count, items.data() + size, Pages::unused);
}

}  // namespace amt
