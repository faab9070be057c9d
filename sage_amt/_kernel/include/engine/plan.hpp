// What the caller says about an elimination, and what it is told.
#pragma once

#include <exception>

#include "source.hpp"

namespace amt {

enum class Goal {
    ranks,    // may stop at a core that other methods suit better
    complex,  // goes on until no unit is left
    maps      // the same steps as `complex`, recorded
};

// Thrown when the caller has finished a differential in another way.
struct Abandoned : std::exception {};

struct Plan {
    Goal goal = Goal::ranks;
    int last = 0;  // the degree of the differential that has no other to clear
    bool left_looking = true, cascade = true, rounds = true, panels = true;  // the steps that may be taken

    // Called on the calling thread when a differential looks like costing `stake` operations in all, first
    // at `alarm_from` and then as the stake grows. Returns 0 to go on, 1 to drop the differential, or -1 after an
    // error.
    using Alarm = int (*)(void* context, int degree, double stake);
    Alarm alarm = nullptr;
    void* context = nullptr;
    double alarm_from = 0;
};

// The size of a differential after a step, or before the first.
struct Milestone {
    const char* step;
    Cell rank, nrows, ncols;
    uint64_t nnz;
    double seconds;  // since the first
};

}  // namespace amt
