// The cubes of an image, on the grid of doubled coordinates: a cube spans the axes where they are odd.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "control.hpp"
#include "source.hpp"

namespace amt::cubical {

// The cubes of each dimension, numbered in lexicographic order.
struct Grid {
    struct Cube {
        uint32_t place, axes;
    };

    std::vector<uint32_t> strides;
    std::vector<Cell> sizes;
    std::vector<std::unique_ptr<Cube[]>> cubes;
    std::unique_ptr<Cell[]> numbers;  // by place; meaningless where there is no cube

    // `present` is closed under taking faces, and has fewer than 2^32 places and at least one axis.
    Grid(const uint8_t* present, const std::vector<uint32_t>& shape, Control& control)
        : strides(shape.size()), sizes(shape.size() + 1) {
        const size_t last = shape.size() - 1;
        uint64_t places = 1;
        for (size_t axis = shape.size(); axis--; places *= shape[axis]) strides[axis] = uint32_t(places);
        const uint64_t width = shape[last], lines = places / width, grain = (1 << 17) / width + 1;

        // Calls visit(counter, k, cube) on every place, with the counter of its block and dimension.
        std::vector<std::vector<Cell>> counters((lines + grain - 1) / grain, sizes);
        auto sweep = [&](auto visit) {
            control.parallel(lines, grain, [&](unsigned, uint64_t begin, uint64_t end) {
                for (auto line = begin; line < end; ++line) {
                    uint32_t axes = 0;
                    for (size_t axis = 0; axis < last; ++axis)
                        axes |= uint32_t(line * width / strides[axis] % shape[axis] % 2) << axis;
                    for (uint32_t odd = 0; odd < 2; ++odd, axes |= 1u << last) {
                        const int k = __builtin_popcount(axes);
                        Cell counter = counters[begin / grain][k];
                        for (auto place = line * width + odd; place < (line + 1) * width; place += 2)
                            visit(counter, k, Cube{uint32_t(place), axes});
                        counters[begin / grain][k] = counter;
                    }
                }
            });
        };
        control.report("listing cubes", places);
        sweep([&](Cell& counter, int, Cube cube) { counter += present[cube.place]; });
        uint64_t total = 0;
        for (size_t k = 0; k < sizes.size(); total += sizes[k++])
            for (auto& block : counters) sizes[k] += std::exchange(block[k], sizes[k]);
        control.require(sizeof(Cell) * places + sizeof(Cube) * total, "listing the cubes of the image");
        numbers.reset(new Cell[places]);
        for (Cell size : sizes) cubes.emplace_back(new Cube[size]);
        sweep([&](Cell& counter, int k, Cube cube) {
            if (!present[cube.place]) return;
            numbers[cube.place] = counter;
            cubes[k][counter++] = cube;
        });
    }

    uint32_t place(int k, Cell cell) const { return cubes[k][cell].place; }
    Cell number(uint32_t place) const { return numbers[place]; }
};

class GridSource : public Source {
  public:
    GridSource(std::shared_ptr<Grid> grid, bool augmented) : grid_(std::move(grid)), augmented_(augmented) {}

    Cell size(int k) const override {
        return k >= 0 && size_t(k) < grid_->sizes.size() ? grid_->sizes[k] : k == -1 && augmented_;
    }

    // The upper face along the i-th axis of the cube has the sign (-1)^i, the lower one the opposite.
    void boundary(int k, Cell cell, std::vector<Term>& terms) const override {
        if (k == 0 && augmented_) terms.push_back({0, 1});
        if (k <= 0) return;
        auto [place, axes] = grid_->cubes[k][cell];
        const size_t begin = terms.size();
        terms.resize(begin + 2 * k);
        Term *lower = &terms[begin], *upper = &terms.back();
        for (int64_t sign = 1; axes; axes &= axes - 1, sign = -sign, ++lower, --upper) {
            const uint32_t stride = grid_->strides[__builtin_ctz(axes)];
            lower->cell = grid_->numbers[place - stride], lower->coefficient = -sign;
            upper->cell = grid_->numbers[place + stride], upper->coefficient = sign;
        }
    }

  private:
    std::shared_ptr<Grid> grid_;
    bool augmented_;
};

}  // namespace amt::cubical
