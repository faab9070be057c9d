// Whether relations between the rows, or the columns, of the core of light pivots hold modulo a prime.
//
// The core is not made: a relation costs one pass over the matrix and its pivots, in one lane of a vector.
#pragma once

#include "light_residues.hpp"
#include "panels.hpp"

namespace amt {

// The columns of `relations` have their coefficients in the live rows, or in the columns, of the matrix.
inline bool hold_modulo(const Modular& field, const LightElimination& light, const Matrix<Modular>& relations,
                        bool of_rows, Control& control) {
    LightResidues<Modular> start(field, light, {}, {}, 0, control);
    const Matrix<Modular>& m = start.block.matrix;
    const size_t rank = start.pivots.size();
    if (rank < light.pivots().size()) throw std::invalid_argument("the prime divides a pivot");
    if (relations.nrows != (of_rows ? m.nrows : m.ncols()))
        throw std::invalid_argument("the shapes of the matrices do not fit");
    if (of_rows)
        return Quotient<SumsFor<LongLanes>>(field, m, start.pivots.data(), rank, start.block.columns, control)
            .is_annihilated_by(relations, [](const auto&) {});
    const Matrix<Modular> sums = product(field, m, relations, control);
    PanelElimination<LongLanes> panels(field, sums, false, UINT64_MAX, control, std::move(start.pivots));
    panels.find_pivots(0, sums.ncols());
    return panels.rank() == rank;
}

}  // namespace amt
