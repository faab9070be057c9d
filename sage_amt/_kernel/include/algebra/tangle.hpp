// Khovanov's complex of a growing tangle, kept small by a Morse reduction after every crossing.
//
// This is Bar-Natan's scanning. Closed loops are replaced by two empty diagrams, and every
// cobordism that is plus or minus an identity is cancelled, so the cube is never met whole.
#pragma once

#include <array>
#include <map>
#include <set>
#include <unordered_map>

#include "algebra/cobordism.hpp"
#include "control.hpp"

namespace amt::algebra {

// How a crossing is attached: its four ends are numbered after the points of the tangle.
class Attachment {
  public:
    std::vector<int64_t> open;  // the arcs that are open afterwards

    Attachment(std::vector<int64_t> arcs, const int64_t* crossing) : old_(arcs.size()) {
        arcs.insert(arcs.end(), crossing, crossing + 4);
        glued_.assign(arcs.size(), none);
        for (size_t end = old_; end < arcs.size(); ++end)
            for (size_t point = 0; point < end; ++point)
                if (arcs[point] == arcs[end]) glued_[point] = uint8_t(end), glued_[end] = uint8_t(point);
        place_.assign(arcs.size(), none);
        for (size_t point = 0; point < arcs.size(); ++point) {
            if (glued_[point] != none) continue;
            place_[point] = uint8_t(free_.size());
            free_.push_back(uint8_t(point));
            open.push_back(arcs[point]);
        }
        if (open.size() > 64) throw OutOfMemory("the diagram is too wide: a cut meets more than 64 arcs");
    }

    struct Smoothed {
        Matching matching;
        std::vector<uint8_t> loops;  // a point on each
    };

    Smoothed smooth(Matching mate, unsigned way) const {
        for (unsigned end = 0; end < 4; ++end) mate.push_back(uint8_t(old_ + (end ^ (way ? 3 : 1))));
        Smoothed result;
        std::vector<bool> seen(mate.size());
        auto walk = [&](size_t point) {
            for (;; point = glued_[mate[point]]) {
                seen[point] = seen[mate[point]] = true;
                if (glued_[mate[point]] == none || (seen[glued_[mate[point]]] && !result.loops.empty()))
                    return mate[point];
            }
        };
        for (uint8_t point : free_) result.matching.push_back(place_[walk(point)]);
        for (size_t point = old_; point < mate.size(); ++point)
            if (!seen[point]) result.loops.push_back(uint8_t(point)), walk(point);
        return result;
    }

    // The bits, for the loops at either end, that put a dot on the disc that closes them.
    static constexpr unsigned source_loops = 32, target_loops = 34;

    // A cobordism from a to b beside two strips, or beside the saddle if the ways differ.
    Surface beside(const Matching& a, unsigned from, const Matching& b, unsigned to) const {
        const Cycles cycles(a, b);
        Surface surface;
        for (size_t i = 0; i < cycles.first.size(); ++i) surface.disc(Dots(1) << i);
        std::vector<uint8_t> disc = cycles.of;
        const size_t one = surface.disc(0), other = from == to ? surface.disc(0) : one;
        for (unsigned end = 0; end < 4; ++end) disc.push_back(uint8_t(!end || end == (from ? 3 : 1) ? one : other));
        for (size_t point = 0; point < disc.size(); ++point)
            if (glued_[point] < point) surface.glue_along_arc(disc[glued_[point]], disc[point]);
        const Smoothed source = smooth(a, from), target = smooth(b, to);
        for (size_t i = 0; i < source.loops.size(); ++i)
            surface.cap(disc[source.loops[i]], Dots(1) << (source_loops + i));
        for (size_t i = 0; i < target.loops.size(); ++i)
            surface.cap(disc[target.loops[i]], Dots(1) << (target_loops + i));
        const Cycles outer(source.matching, target.matching);
        for (size_t i = 0; i < outer.first.size(); ++i) surface.ends_in_cycle(disc[free_[outer.first[i]]], i);
        surface.finish();
        return surface;
    }

  private:
    static constexpr uint8_t none = UINT8_MAX;
    size_t old_;
    std::vector<uint8_t> glued_, place_, free_;
};

class Tangle {
  public:
    struct Object {
        uint32_t matching;
        int ones, height;  // the 1-smoothings; those, plus the loops marked 1, minus those marked x
        bool cancelled = false;
        std::map<uint32_t, Cobordism> out = {};
        std::set<uint32_t> in = {};
    };

    std::vector<Object> objects{{0, 0, 0}};

    Tangle with(const int64_t* crossing, Control& control) const {
        const Attachment attachment(open_, crossing);
        Tangle next;
        next.open_ = attachment.open;
        next.objects.clear();
        next.matchings_.clear();
        std::map<Matching, uint32_t> numbers;
        std::vector<std::array<uint32_t, 2>> smoothed;  // the new matching and the number of loops
        for (const Matching& matching : matchings_)
            for (unsigned way : {0, 1}) {
                auto [result, loops] = attachment.smooth(matching, way);
                auto [entry, is_new] = numbers.try_emplace(result, uint32_t(numbers.size()));
                if (is_new) next.matchings_.push_back(result);
                smoothed.push_back({entry->second, uint32_t(loops.size())});
            }
        if (numbers.size() >> 21) throw OutOfMemory("the diagram is too wide: over two million matchings");

        // The objects from i smoothed one way are those from first[2 i + way] on, numbered by their marks.
        std::vector<uint32_t> first{0};
        size_t arrows = 0;
        for (const Object& object : objects) arrows += object.out.size() + 2 * !object.cancelled;
        control.require(512 * arrows, "the complex of a tangle");
        for (const Object& object : objects)
            for (int way : {0, 1}) {
                const auto [matching, loops] = smoothed[2 * object.matching + way];
                for (unsigned marks = 0; !object.cancelled && marks < 1u << loops; ++marks) {
                    const int height = object.height + way + int(loops) - 2 * __builtin_popcount(marks);
                    next.objects.push_back({matching, object.ones + way, height});
                }
                first.push_back(uint32_t(next.objects.size()));
            }

        std::unordered_map<uint64_t, Surface> surfaces;
        auto connect = [&](size_t i, unsigned from, size_t j, unsigned to, const Cobordism& cobordism) {
            const uint64_t a = objects[i].matching, b = objects[j].matching;
            auto [entry, is_new] = surfaces.try_emplace((2 * a + from) << 32 | (2 * b + to));
            if (is_new) entry->second = attachment.beside(matchings_[a], from, matchings_[b], to);
            const size_t sources = first[2 * i + from], targets = first[2 * j + to];
            for (size_t source = sources; source < first[2 * i + from + 1]; ++source)
                for (size_t target = targets; target < first[2 * j + to + 1]; ++target) {
                    // A dotted cup makes x, and a dotted cap reads the coefficient of 1.
                    const Dots caps = Dots(source - sources) << Attachment::source_loops |
                                      Dots(~(target - targets) & 3) << Attachment::target_loops;
                    Cobordism result;
                    for (auto [dots, coefficient] : cobordism.terms)
                        entry->second.add_to(result, dots | caps, coefficient);
                    if (result.terms.empty()) continue;
                    next.objects[source].out.emplace(uint32_t(target), std::move(result));
                    next.objects[target].in.insert(uint32_t(source));
                }
        };
        for (size_t i = 0; i < objects.size(); ++i) {
            if (objects[i].cancelled) continue;
            control.poll();
            connect(i, 0, i, 1, {{{0, objects[i].ones % 2 ? -1 : 1}}});
            for (const auto& [j, cobordism] : objects[i].out)
                for (unsigned way : {0, 1}) connect(i, way, j, way, cobordism);
        }
        return next;
    }

    // Cancels the identities, those that cause the least fill first.
    void reduce(Control& control) {
        std::unordered_map<uint64_t, Surface> composites;
        for (size_t allowed = 4, waiting = 1; waiting; allowed += std::min<size_t>(allowed, 1ull << 40)) {
            waiting = 0;
            for (uint32_t i = 0; i < objects.size(); ++i) {
                if (i % 256 == 0) control.poll();
                size_t least = SIZE_MAX;
                uint32_t best = 0;
                for (const auto& [j, cobordism] : objects[i].out) {
                    const size_t fill = (objects[i].out.size() - 1) * (objects[j].in.size() - 1);
                    if (fill < least && is_isomorphism(objects[i], objects[j], cobordism)) least = fill, best = j;
                }
                if (least <= allowed) cancel(i, best, composites, control);
                waiting += least != SIZE_MAX;
            }
        }
    }

  private:
    // Between equal objects a cobordism has degree zero, so it is a multiple of the identity.
    static bool is_isomorphism(const Object& a, const Object& b, const Cobordism& cobordism) {
        return a.matching == b.matching && b.height == a.height && std::abs(cobordism.terms[0].second) == 1;
    }

    void cancel(uint32_t i, uint32_t j, std::unordered_map<uint64_t, Surface>& composites, Control& control) {
        const int64_t sign = -objects[i].out[j].terms[0].second;
        const uint64_t b = objects[i].matching;
        for (uint32_t source : objects[j].in) {
            if (source == i) continue;
            control.poll();
            auto& out = objects[source].out;
            const Cobordism& lower = out[j];
            for (const auto& [target, upper] : objects[i].out) {
                if (target == j) continue;
                const uint64_t a = objects[source].matching, c = objects[target].matching;
                auto [entry, is_new] = composites.try_emplace(a << 42 | b << 21 | c);
                if (is_new) entry->second = composite(matchings_[a], matchings_[b], matchings_[c]);
                auto [arrow, is_fill] = out.try_emplace(target);
                for (auto [below, x] : lower.terms)
                    for (auto [above, y] : upper.terms)
                        entry->second.add_to(arrow->second, below | above << 32, bounded(__int128(sign * x) * y));
                if (arrow->second.terms.empty()) {
                    out.erase(arrow);
                    if (!is_fill) objects[target].in.erase(source);
                } else if (is_fill) {
                    objects[target].in.insert(source);
                }
            }
        }
        for (uint32_t gone : {i, j}) {
            Object& object = objects[gone];
            for (uint32_t source : object.in) objects[source].out.erase(gone);
            for (const auto& arrow : object.out) objects[arrow.first].in.erase(gone);
            object.in.clear();
            object.out.clear();
            object.cancelled = true;
        }
    }

    std::vector<int64_t> open_;
    std::vector<Matching> matchings_{{}};
};

// A small complex of free modules that is homotopy equivalent to the cube.
struct Scanned {
    std::vector<int64_t> ones, heights;             // of each cell
    std::vector<int64_t> sources, targets, values;  // of each entry
};

// `arcs` has four for each crossing, as for the cube, in the order in which they are added.
inline Scanned scan(const std::vector<int64_t>& arcs, Control& control) {
    Tangle tangle;
    for (size_t c = 0; c < arcs.size(); c += 4) {
        control.report("scanning the diagram", tangle.objects.size());
        tangle = tangle.with(&arcs[c], control);
        tangle.reduce(control);
    }
    Scanned result;
    std::vector<int64_t> numbers;
    for (const auto& object : tangle.objects) {
        numbers.push_back(result.ones.size());
        if (object.cancelled) continue;
        result.ones.push_back(object.ones);
        result.heights.push_back(object.height);
    }
    for (size_t i = 0; i < numbers.size(); ++i)
        for (const auto& [j, cobordism] : tangle.objects[i].out) {
            result.sources.push_back(numbers[i]);
            result.targets.push_back(numbers[j]);
            result.values.push_back(cobordism.terms[0].second);
        }
    return result;
}

}  // namespace amt::algebra
