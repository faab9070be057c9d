// The homology of a complex of multigraded free modules over a polynomial ring, by linear algebra.
//
// A homogeneous vector is a vector of scalars with a grade, since that gives the monomial in each row, and a
// multiple of it is the same vector at a greater grade. So Buchberger's algorithm is a column reduction in the
// order of the grades, in which a column may only be reduced by those of a grade that is no greater. For two
// variables this is the method of Lesnick and Wright.
#pragma once

#include <queue>

#include "coded.hpp"

namespace amt {

using Grade = std::vector<int64_t>;

template <class Ring>
struct Homogeneous {
    Grade grade;
    Chain<Ring> chain;
};

// A Gröbner basis for the rows from `tail` on. The rows below are carried along, and record combinations.
template <class Ring>
class GradedBasis {
  public:
    using Vectors = std::vector<Homogeneous<Ring>>;

    std::vector<Cell> needed;  // the optional vectors that the others of their grade or below do not give
    Vectors tails;             // they generate what the combinations that vanish have in the rows below

    // The vectors from `optional` on are left out where they add nothing to the span.
    GradedBasis(const Ring& ring, Cell nrows, Cell tail, const Vectors& vectors, size_t optional, Control& control)
        : ring_(ring), tail_(tail), sum_(ring, nrows), by_lead_(nrows) {
        for (size_t j = 0; j < vectors.size(); ++j)
            queue_.emplace(degree(vectors[j].grade), j < optional ? given : spare, j, 0);
        for (; !queue_.empty(); control.poll()) {
            control.report("syzygies", queue_.size());
            const auto [_, kind, i, j] = queue_.top();
            queue_.pop();
            if (kind == pair) {
                sum_.add(basis_[i].chain, ring_.value(1));
                sum_.add(basis_[j].chain, ring_.value(-1));
            } else {
                sum_.add(vectors[i].chain, ring_.value(1));
            }
            Homogeneous<Ring> rest =
                reduced(kind == pair ? join(basis_[i].grade, basis_[j].grade) : vectors[i].grade);
            if (rest.chain.empty()) continue;
            if (rest.chain.back().row >= tail_) {
                if (kind == spare) needed.push_back(Cell(i - optional));
                include(std::move(rest));
            } else if (kind != spare) {
                tails.push_back(std::move(rest));
            }
        }
        std::sort(needed.begin(), needed.end());
    }

  private:
    enum Kind { pair, given, spare };                        // in their order within a grade
    using Task = std::tuple<int64_t, Kind, size_t, size_t>;  // by the total degree

    static int64_t degree(const Grade& a) { return std::accumulate(a.begin(), a.end(), int64_t(0)); }
    static bool divides(const Grade& a, const Grade& b) {
        return std::equal(a.begin(), a.end(), b.begin(), std::less_equal<>());
    }
    static Grade join(Grade a, const Grade& b) {
        for (size_t i = 0; i < a.size(); ++i) a[i] = std::max(a[i], b[i]);
        return a;
    }

    // Empties the sum.
    Homogeneous<Ring> reduced(Grade grade) {
        Chain<Ring> chain;
        Cell row;
        for (typename Ring::Value value; sum_.pop(row, value);) {
            const auto& rivals = by_lead_[row];
            const auto i = std::find_if(rivals.begin(), rivals.end(),
                                        [&](size_t i) { return divides(basis_[i].grade, grade); });
            if (i != rivals.end()) {
                sum_.add(basis_[*i].chain, ring_.negative(value));
            } else {
                sum_.drain(chain);
                chain.emplace_back(row, value);
            }
        }
        return {std::move(grade), std::move(chain)};
    }

    // Of its pairs with the others of its last row, those of the least grades give all syzygies (Schreyer).
    void include(Homogeneous<Ring> vector) {
        std::vector<size_t>& rivals = by_lead_[vector.chain.back().row];
        const auto scale = ring_.inverse(vector.chain.back().value);
        vector.chain.pop_back();
        for (auto& e : vector.chain) e.value = ring_.product(scale, e.value);
        std::vector<std::pair<Grade, size_t>> joins;
        for (size_t i : rivals) joins.emplace_back(join(vector.grade, basis_[i].grade), i);
        std::sort(joins.begin(), joins.end());
        std::vector<const Grade*> least;
        for (const auto& [grade, i] : joins) {
            const Grade* const candidate = &grade;
            if (std::any_of(least.begin(), least.end(), [&](const Grade* a) { return divides(*a, *candidate); }))
                continue;
            least.push_back(candidate);
            queue_.emplace(degree(grade), pair, basis_.size(), i);
        }
        rivals.push_back(basis_.size());
        basis_.push_back(std::move(vector));
    }

    const Ring& ring_;
    const Cell tail_;
    Accumulator<Ring> sum_;
    Vectors basis_;  // each without its last entry, which is 1
    std::vector<std::vector<size_t>> by_lead_;
    std::priority_queue<Task, std::vector<Task>, std::greater<>> queue_;
};

// Cycles that generate the homology, and relations between them; there are as few of either as can be.
struct GradedPresentation {
    Outgoing generators, relations;
    std::vector<Grade> generator_grades, relation_grades;
};

template <class Ring>
GradedPresentation presentation_over(const Ring& ring, const Incoming& leaving, const std::vector<Grade>& cells,
                                     const Incoming& arriving, const std::vector<Grade>& above, Control& control) {
    using Vectors = std::vector<Homogeneous<Ring>>;
    const auto vectors_of = [&](const Incoming& given, const std::vector<Grade>& grades) {
        const Matrix<Ring> m = decoded(ring, given, control);
        Vectors vectors;
        for (Cell j = 0; j < m.ncols(); ++j) vectors.push_back({grades.at(j), {m[j].begin(), m[j].end()}});
        return vectors;
    };
    // Makes room for a tail, in which each of the last `count` vectors has a row.
    const auto marked = [&](Vectors vectors, Cell count) {
        for (size_t j = 0; j < vectors.size(); ++j) {
            Chain<Ring>& chain = vectors[j].chain;
            for (auto& e : chain) e.row += count;
            if (j + count >= vectors.size())
                chain.emplace(chain.begin(), Cell(j + count - vectors.size()), ring.value(1));
        }
        return vectors;
    };
    const auto chosen = [&](const Vectors& vectors, const std::vector<Cell>& numbers, Cell nrows,
                            std::vector<Grade>& grades) {
        Matrix<Ring> m;
        m.nrows = nrows;
        for (Cell j : numbers) {
            m.entries.insert(m.entries.end(), vectors[j].chain.begin(), vectors[j].chain.end());
            m.close_column();
            grades.push_back(vectors[j].grade);
        }
        return encoded(ring, m, control);
    };

    const Cell n = leaving.codes.ncols;
    const Vectors cycles =
        GradedBasis<Ring>(ring, n + leaving.codes.nrows, n, marked(vectors_of(leaving, cells), n), n, control)
            .tails;
    const Cell count = Cell(cycles.size());
    Vectors both = vectors_of(arriving, above);
    both.insert(both.end(), cycles.begin(), cycles.end());
    const GradedBasis<Ring> homology(ring, count + n, count, marked(std::move(both), count), arriving.codes.ncols,
                                     control);
    const GradedBasis<Ring> relations(ring, count, 0, homology.tails, 0, control);

    GradedPresentation result;
    result.generators = chosen(cycles, homology.needed, n, result.generator_grades);
    result.relations =
        chosen(homology.tails, relations.needed, Cell(homology.needed.size()), result.relation_grades);
    for (Cell& row : result.relations.codes.rows)
        row = Cell(std::lower_bound(homology.needed.begin(), homology.needed.end(), row) - homology.needed.begin());
    return result;
}

// The matrices have the scalars, which lie in a field. The `cells` have these grades, and so those `above` them.
inline GradedPresentation graded_presentation(const Polynomials& field, const Incoming& leaving,
                                              const std::vector<Grade>& cells, const Incoming& arriving,
                                              const std::vector<Grade>& above, Control& control) {
    if (leaving.codes.ncols != arriving.codes.nrows) throw std::invalid_argument("the differentials do not fit");
    field.watch(control);
    try {
        return presentation_over(Tabled(field), leaving, cells, arriving, above, control);
    } catch (const TooManyValues&) {
        return presentation_over(field, leaving, cells, arriving, above, control);
    }
}

}  // namespace amt
