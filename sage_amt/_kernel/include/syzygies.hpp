// One step of a free resolution over the group ring (Z/q)[G], where q is a power of the prime p.
//
// Each kernel is a direct summand over Z/q, which is a local ring. So it is free, vectors span it if they
// do so modulo p, and an elimination needs only pivots that are units.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <limits>
#include <random>
#include <vector>

#include "control.hpp"
#include "engine/dispatch.hpp"

namespace amt::syzygies {

using Residue = uint16_t;
using Place = uint32_t;  // i |G| + g, for the element g in the summand i of a free module

// A submodule of a free right module. Its basis vector k has a 1 at own[k], and row k of tails at shared.
struct Kernel {
    std::vector<Place> own, shared;
    std::vector<Residue> tails;
};

// Generators of a submodule, one after another, and the relations between their translates.
struct Cover {
    std::vector<Residue> generators;
    Kernel relations;
};

// A Lane holds sums of products of residues, which are reduced only when it could overflow.
template <class Lane>
class Covering {
  public:
    // quotients[g * order + x] is x g^-1.
    Covering(const Kernel& kernel, const Place* quotients, Place order, uint32_t p, uint32_t q, Control& control)
        : kernel_(kernel),
          quotients_(quotients),
          order_(order),
          p_(p),
          q_(q),
          rank_(kernel.own.size()),
          control_(control) {
        assert(q % p == 0 && kernel.tails.size() == rank_ * kernel.shared.size());
        const bool wraps = p == 2;  // then an overflow changes nothing modulo q
        patience_ = wraps ? SIZE_MAX : (std::numeric_limits<Lane>::max() - q) / ((q - 1) * (q - 1));
        assert(patience_ > 0);
    }

    Cover run() {
        Cover cover;
        control_.require(2 * rank_ * rank_ * sizeof(Lane), "a step of the resolution");
        Place next = 0;
        while (pivots_.size() < rank_) {
            control_.report("resolving", rank_ - pivots_.size());
            const std::vector<Residue> generator = combination();
            if (!add_translates(generator, next)) continue;
            cover.generators.insert(cover.generators.end(), generator.begin(), generator.end());
            next += order_;
        }
        control_.require(2 * others_.size() * rank_ * sizeof(Residue), "a step of the resolution");
        cover.relations.tails.reserve(others_.size() * rank_);
        control_.parallel(others_.size(), rank_ < worth_threads ? others_.size() + 1 : batch,
                          [&](unsigned, uint64_t first, uint64_t last) {
                              for (; first < last; first += batch)
                                  reduce(others_.data() + first, std::min<size_t>(batch, last - first));
                          });
        for (Row& row : others_) {
            cover.relations.own.push_back(row.place);
            for (size_t i = 0; i < rank_; ++i) {
                assert(row.entries[i] % q_ == 0);
                cover.relations.tails.push_back(Residue(row.entries[rank_ + i] % q_));
            }
            row.entries = std::vector<Lane>();
        }
        for (const Row& row : pivots_) cover.relations.shared.push_back(row.place);
        return cover;
    }

  private:
    static constexpr size_t batch = 16;           // rows that stay in the cache while the pivots pass by
    static constexpr size_t worth_threads = 512;  // the rank

    // Coordinates in the basis of the kernel, then the multiples of the pivots' translates that were added.
    struct Row {
        std::vector<Lane> entries;
        Place place = 0;
        size_t passed = 0;             // pivots
        size_t unreduced = 0;          // additions
        size_t start = 0, column = 0;  // of a pivot: its first entry that is not zero, and its 1
    };

    // Scattered combinations generate with few to spare. The result is checked, so it owes nothing to luck.
    std::vector<Residue> combination() {
        const size_t width = kernel_.shared.size();
        std::vector<Residue> result(rank_ + width);
        std::vector<uint64_t> tail(width);
        for (size_t k = 0; k < rank_; ++k) {
            control_.poll();
            const uint32_t factor = uint32_t(scatter_() % p_);
            result[kernel_.own[k]] = Residue(factor);
            if (!factor) continue;
            const Residue* row = kernel_.tails.data() + k * width;
            for (size_t j = 0; j < width; ++j) tail[j] += factor * row[j];
        }
        for (size_t j = 0; j < width; ++j) result[kernel_.shared[j]] = Residue(tail[j] % q_);
        return result;
    }

    // Returns false, and keeps nothing, if the generator is already in the span modulo p.
    bool add_translates(const std::vector<Residue>& generator, Place place) {
        std::vector<Row> rows;
        for (size_t first = 0; first < order_; first += batch) {
            rows.clear();
            for (size_t g = first; g < std::min<size_t>(first + batch, order_); ++g) {
                rows.push_back(translate(generator, g, Place(place + g)));
            }
            reduce(rows.data(), rows.size());
            for (Row& row : rows) {
                reduce(&row, 1);
                if (make_pivot(row)) continue;
                if (row.place == place) return false;
                others_.push_back(std::move(row));
            }
        }
        return true;
    }

    Row translate(const std::vector<Residue>& generator, size_t g, Place place) const {
        Row row{std::vector<Lane>(2 * rank_), place};
        for (size_t k = 0; k < rank_; ++k) {
            const Place x = kernel_.own[k] % order_;
            row.entries[k] = generator[kernel_.own[k] - x + quotients_[g * order_ + x]];
        }
        return row;
    }

    void reduce(Row* rows, size_t count) {
        size_t first = pivots_.size();
        for (size_t i = 0; i < count; ++i) first = std::min(first, rows[i].passed);
        for (; first < pivots_.size(); first += batch) {
            control_.poll();
            vectorised(instructions_, [&] {
                for (size_t j = first; j < std::min(first + batch, pivots_.size()); ++j)
                    for (size_t i = 0; i < count; ++i)
                        if (rows[i].passed <= j) clear(rows[i], pivots_[j], rank_ + j + 1);
            });
        }
        for (size_t i = 0; i < count; ++i) rows[i].passed = pivots_.size();
    }

    void clear(Row& row, const Row& pivot, size_t end) const {
        const uint32_t entry = row.entries[pivot.column] % q_;
        if (!entry) return;
        if (row.unreduced == patience_) scale(row, 1);
        ++row.unreduced;
        const Lane factor = Lane(q_ - entry);
        Lane* __restrict target = row.entries.data();
        const Lane* __restrict source = pivot.entries.data();
        for (size_t i = pivot.start; i < end; ++i) target[i] = Lane(target[i] + factor * source[i]);
    }

    void scale(Row& row, uint32_t factor) const {
        for (Lane& entry : row.entries) entry = Lane(entry % q_ * factor % q_);
        row.unreduced = 0;
    }

    bool make_pivot(Row& row) {
        size_t column = 0;
        while (column < rank_ && row.entries[column] % p_ == 0) ++column;
        if (column == rank_) return false;
        const uint32_t unit = row.entries[column] % q_;
        uint32_t inverse = 1;
        while (inverse * unit % q_ != 1) ++inverse;
        row.entries[rank_ + pivots_.size()] = 1;
        scale(row, inverse);
        row.column = column;
        while (!row.entries[row.start]) ++row.start;
        pivots_.push_back(std::move(row));
        return true;
    }

    const Kernel& kernel_;
    const Place* quotients_;
    Place order_;
    uint32_t p_, q_;
    size_t rank_, patience_;
    Control& control_;
    const Instructions instructions_ = available_instructions();
    std::mt19937 scatter_;  // the standard fixes its sequence
    std::vector<Row> pivots_, others_;
};

inline Cover cover(const Kernel& kernel, const Place* quotients, Place order, uint32_t p, uint32_t q,
                   Control& control) {
    constexpr uint32_t narrow = 16;  // up to this modulus, 16 bits hold hundreds of products
    if (p == 2 && q <= 256) return Covering<uint8_t>(kernel, quotients, order, p, q, control).run();
    if (p == 2 || q <= narrow) return Covering<uint16_t>(kernel, quotients, order, p, q, control).run();
    return Covering<uint32_t>(kernel, quotients, order, p, q, control).run();
}

}  // namespace amt::syzygies
