// Betti numbers over GF(2) by PHAT, timing the reduction alone. Usage: phat "[dual] twist|chunk|spectral".
//
// Input, in 32-bit words: the number of degrees and their sizes; then each differential in blocks:
// the number of columns, their lengths, their rows. The dual is formed here, a degree at a time,
// because PHAT's own dualize() would hold the matrix three times.
#include <phat/algorithms/chunk_reduction.h>
#include <phat/algorithms/spectral_sequence_reduction.h>
#include <phat/algorithms/twist_reduction.h>
#include <phat/boundary_matrix.h>

#include <chrono>
#include <cstdio>
#include <numeric>

using Words = std::vector<uint32_t>;
using Matrix = phat::boundary_matrix<phat::bit_tree_pivot_column>;
using Index = phat::index;

static void append(Words& words, size_t count) {
    words.resize(words.size() + count);
    if (std::fread(words.data() + words.size() - count, 4, count, stdin) != count) std::exit(1);
}

static size_t read_word() {
    Words word;
    append(word, 1);
    return word[0];
}

// Reads the differential from the cells [middle, end) to the cells [begin, middle).
static void load(Matrix& matrix, Index begin, Index middle, Index end, bool dual) {
    Words lengths, rows;
    while (Index(lengths.size()) < end - middle) {
        const size_t count = read_word();
        append(lengths, count);
        append(rows, std::accumulate(lengths.end() - count, lengths.end(), size_t{0}));
    }
    phat::column column;
    if (!dual) {
        auto row = rows.begin();
        for (Index cell = middle; cell < end; ++cell) {
            column.resize(lengths[cell - middle]);
            for (Index& entry : column) entry = begin + *row++;
            matrix.set_col(cell, column);
        }
        return;
    }
    const Index last = matrix.get_num_cols() - 1;
    std::vector<size_t> next(middle - begin + 1);
    for (uint32_t row : rows) ++next[row + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    Words cofaces(rows.size());
    auto row = rows.rbegin();
    for (Index j = end - middle; j-- > 0;)
        for (uint32_t i = 0; i < lengths[j]; ++i) cofaces[next[*row++]++] = j;
    for (Index i = 0; i < middle - begin; ++i) {
        column.clear();
        for (size_t at = i ? next[i - 1] : 0; at < next[i]; ++at) column.push_back(last - middle - cofaces[at]);
        matrix.set_col(last - begin - i, column);
    }
}

int main(int, char** arguments) {
    const std::string mode = arguments[1];
    const auto has = [&](const char* word) { return mode.find(word) != std::string::npos; };
    const bool dual = has("dual");
    const int degrees = read_word();
    std::vector<Index> first{0}, betti;
    for (int k = 0; k < degrees; ++k) {
        betti.push_back(read_word());
        first.push_back(first.back() + betti.back());
    }
    const auto place = [&](Index cell) { return dual ? first.back() - 1 - cell : cell; };

    Matrix matrix;
    matrix.set_num_cols(first.back());
    for (int k = 0; k < degrees; ++k) {
        for (Index cell = first[k]; cell < first[k + 1]; ++cell)
            matrix.set_dim(place(cell), dual ? degrees - 1 - k : k);
        if (k) load(matrix, first[k - 1], first[k], first[k + 1], dual);
    }
    std::cout << "ready" << std::endl;
    std::getchar();

    const auto began = std::chrono::steady_clock::now();
    if (has("twist"))
        phat::twist_reduction()(matrix);
    else if (has("chunk"))
        phat::chunk_reduction()(matrix);
    else
        phat::spectral_sequence_reduction()(matrix);
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();

    matrix.sync();  // or a column that another thread reduced last would be read as it was before
    for (int k = 0; k < degrees; ++k)
        for (Index cell = first[k]; cell < first[k + 1]; ++cell)
            if (!matrix.is_empty(place(cell))) --betti[k], --betti[dual ? k + 1 : k - 1];
    for (Index number : betti) std::cout << ' ' << number;
    std::cout << std::endl;
    std::getchar();
    std::_Exit(0);  // freeing 10^8 columns one by one takes seconds
}
