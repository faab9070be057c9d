// Compressed sparse columns, and the live part of a differential.
#pragma once

#include <optional>
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "control.hpp"
#include "rings.hpp"
#include "source.hpp"

namespace amt {

// Reserves room, in huge pages if it is large: faults on small ones can cost as much as the work.
template <class T>
void reserve_large(std::vector<T>& items, size_t count) {
    items.reserve(count);
#ifdef MADV_HUGEPAGE
    constexpr uintptr_t page = 1 << 21;
    const auto address = reinterpret_cast<uintptr_t>(items.data());
    const uintptr_t begin = (address + page - 1) / page * page, end = (address + count * sizeof(T)) / page * page;
    if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);
#endif
}

template <class T>
std::vector<T> large_vector(size_t count) {
    std::vector<T> items;
    reserve_large(items, count);
    items.resize(count);
    return items;
}

template <class Ring>
struct Entry {
    Cell row;
    typename Ring::Value value;
    Entry() {}  // left unset, so that a large array costs nothing until it is filled
    Entry(Cell row, typename Ring::Value value) : row(row), value(std::move(value)) {}
};

template <>
struct Entry<GF2> {
    Cell row;
    static constexpr GF2::Value value = 1;
    Entry() {}
    Entry(Cell row, GF2::Value) : row(row) {}
};

template <class Ring>
using Chain = std::vector<Entry<Ring>>;

template <class Ring>
struct Column {
    const Entry<Ring>*first = nullptr, *last = nullptr;

    Column() = default;
    Column(const Entry<Ring>* first, const Entry<Ring>* last) : first(first), last(last) {}
    Column(const Chain<Ring>& chain) : first(chain.data()), last(first + chain.size()) {}
    const Entry<Ring>* begin() const { return first; }
    const Entry<Ring>* end() const { return last; }
    size_t size() const { return last - first; }
    bool empty() const { return first == last; }
    const Entry<Ring>& lead() const { return last[-1]; }
    Column tail() const { return {first, last - 1}; }
};

// No zero is stored. Rows increase within a column, except in a Triangle.
template <class Ring>
struct Matrix {
    Cell nrows = 0;
    std::vector<uint64_t> starts{0};
    Chain<Ring> entries;

    Cell ncols() const { return Cell(starts.size() - 1); }
    uint64_t nnz() const { return entries.size(); }
    Column<Ring> operator[](Cell j) const { return {entries.data() + starts[j], entries.data() + starts[j + 1]}; }
    void close_column() { starts.push_back(entries.size()); }
};

// A sequential loop that can be interrupted.
template <class Body>
void each(Cell count, Control& control, Body body) {
    for (Cell j = 0; j < count; ++j) {
        if (j % 1024 == 1023) control.poll();
        body(j);
    }
}

// The matrix whose column j is appended by fill(state, j, entries), with one state = start() a thread.
// `cost`, a guess at the number of operations, decides how finely the work is shared.
template <class Ring, class Start, class Fill>
Matrix<Ring> tabulate(Cell nrows, Cell ncols, uint64_t cost, Control& control, Start start, Fill fill) {
    constexpr uint64_t task_cost = 1 << 16;
    const uint64_t grain = std::max<uint64_t>(1, ncols / (cost / task_cost + 1));
    std::vector<Chain<Ring>> parts((ncols + grain - 1) / grain);
    struct alignas(128) Worker {
        std::optional<decltype(start())> state;
        Chain<Ring> entries;
    };
    std::vector<Worker> workers(std::min<uint64_t>(control.threads(), parts.size()));
    Matrix<Ring> result;
    result.nrows = nrows;
    control.require(uint64_t(ncols) * sizeof(uint64_t), "a differential");
    result.starts = large_vector<uint64_t>(uint64_t(ncols) + 1);
    control.parallel(ncols, grain, [&](unsigned worker, uint64_t begin, uint64_t end) {
        auto& [state, entries] = workers[worker];
        if (!state) state.emplace(start());
        for (uint64_t j = begin; j < end; ++j) {
            fill(*state, Cell(j), entries);
            result.starts[j + 1] = entries.size();
        }
        parts[begin / grain].assign(std::make_move_iterator(entries.begin()),
                                    std::make_move_iterator(entries.end()));
        entries.clear();
    });
    std::vector<uint64_t> offsets{0};
    for (const auto& part : parts) offsets.push_back(offsets.back() + part.size());
    control.require(offsets.back() * sizeof(Entry<Ring>), "a differential");
    result.entries = large_vector<Entry<Ring>>(offsets.back());
    control.parallel(parts.size(), 8, [&](unsigned, uint64_t begin, uint64_t end) {
        for (uint64_t i = begin; i < end; ++i) {
            std::move(parts[i].begin(), parts[i].end(), result.entries.begin() + offsets[i]);
            parts[i] = Chain<Ring>();
            for (uint64_t j = i * grain; j < std::min<uint64_t>(ncols, (i + 1) * grain); ++j)
                result.starts[j + 1] += offsets[i];
        }
    });
    return result;
}

template <class To, class From>
Matrix<To> converted(const To& to, const From& from, const Matrix<From>& m) {
    if constexpr (std::is_same_v<To, From>) return m;
    Matrix<To> result{m.nrows, m.starts, {}};
    reserve_large(result.entries, m.nnz());
    for (const auto& e : m.entries) result.entries.emplace_back(e.row, to.value(from.fraction(e.value)));
    return result;
}

// The transpose with rows and columns in reverse order, which has the same steepness matching.
template <class Ring>
Matrix<Ring> flipped(const Matrix<Ring>& m, Control& control) {
    control.require(m.nnz() * sizeof(Entry<Ring>) + m.nrows * sizeof(uint64_t), "a transpose");
    Matrix<Ring> result{m.ncols(), large_vector<uint64_t>(uint64_t(m.nrows) + 1),
                        large_vector<Entry<Ring>>(m.nnz())};
    // Each slice of the columns counts its entries in each row, and then knows where to put them.
    const uint64_t slices = std::clamp<uint64_t>(m.nnz() / (m.nrows + (uint64_t(1) << 16)), 1, control.threads());
    std::vector<std::vector<Cell>> ends(slices);
    const auto for_entries = [&](auto visit) {
        control.parallel(slices, 1, [&](unsigned, uint64_t slice, uint64_t) {
            const Cell first = Cell(m.ncols() * slice / slices), last = Cell(m.ncols() * (slice + 1) / slices);
            ends[slice].resize(m.nrows);
            Cell* const end = ends[slice].data();
            each(last - first, control, [&](Cell j) {
                for (const auto& e : m[first + j]) visit(e, first + j, end[e.row]);
            });
        });
    };
    for_entries([](const auto&, Cell, Cell& count) { ++count; });
    for (Cell j = 0; j < m.nrows; ++j) {
        Cell total = 0;
        for (uint64_t slice = slices; slice--;) total = ends[slice][m.nrows - 1 - j] += total;
        result.starts[j + 1] = result.starts[j] + total;
    }
    for_entries([&](const auto& e, Cell j, Cell& end) {
        result.entries[result.starts[m.nrows - 1 - e.row] + --end] = {m.ncols() - 1 - j, e.value};
    });
    return result;
}

// A submatrix of a differential, or of its flip, with the cells that its rows and columns stand for.
template <class Ring>
struct Block {
    Matrix<Ring> matrix;
    std::vector<Cell> rows, columns;
    bool is_flipped = false;

    void flip(Control& control) {
        matrix = flipped(matrix, control);
        std::swap(rows, columns);
        std::reverse(rows.begin(), rows.end());
        std::reverse(columns.begin(), columns.end());
        is_flipped = !is_flipped;
    }

    // Keeps, in place, the nonzero rows and columns whose cells pass the tests.
    template <class KeepRow, class KeepColumn>
    void restrict(KeepRow keep_row, KeepColumn keep_column, Control& control) {
        auto place = large_vector<Cell>(matrix.nrows);
        each(matrix.ncols(), control, [&](Cell j) {
            if (keep_column(columns[j]))
                for (const auto& e : matrix[j]) place[e.row] = true;
        });
        Cell nrows = 0, ncols = 0;
        for (Cell i = 0; i < matrix.nrows; ++i) {
            if (!place[i] || !keep_row(rows[i]))
                place[i] = no_cell;
            else
                rows[place[i] = nrows++] = rows[i];
        }
        uint64_t nnz = 0, begin = 0;
        each(matrix.ncols(), control, [&](Cell j) {
            const uint64_t first = std::exchange(begin, matrix.starts[j + 1]), before = nnz;
            if (!keep_column(columns[j])) return;
            for (uint64_t i = first; i < begin; ++i) {
                const Cell row = place[matrix.entries[i].row];
                matrix.entries[nnz] = Entry<Ring>(row, std::move(matrix.entries[i].value));
                nnz += row != no_cell;
            }
            if (nnz == before) return;
            columns[ncols] = columns[j];
            matrix.starts[++ncols] = nnz;
        });
        rows.resize(matrix.nrows = nrows);
        columns.resize(ncols);
        matrix.starts.resize(uint64_t(ncols) + 1);
        matrix.entries.resize(nnz);
    }

    void drop_zeros(Control& control) {
        const auto all = [](Cell) { return true; };
        restrict(all, all, control);
    }
};

template <class To, class From>
Block<To> converted(const To& to, const From& from, const Block<From>& block) {
    return {converted(to, from, block.matrix), block.rows, block.columns, block.is_flipped};
}

}  // namespace amt
