// The Smith form of an integer matrix by LinBox's valence algorithm, on all cores. Usage: linbox FILE.sms
#include <linbox/linbox-config.h>
#include <linbox/matrix/sparse-matrix.h>
#include <linbox/vector/blas-vector.h>

// Last, for it does not include all that it needs.
#include <linbox/algorithms/smith-form-valence.h>

#include <chrono>
#include <cstdio>
#include <fstream>

int main(int, char** arguments) {
    using Integers = Givaro::ZRing<Givaro::Integer>;
    const std::string path = arguments[1];
    std::ifstream file(path);
    Integers ring;
    LinBox::MatrixStream<Integers> stream(ring, file);
    const LinBox::SparseMatrix<Integers> matrix(stream);
    std::cout << "ready" << std::endl;
    std::getchar();

    std::vector<Givaro::Integer> diagonal;
    const auto began = std::chrono::steady_clock::now();
    PAR_BLOCK { LinBox::smithValence(diagonal, matrix, path); }
    std::cout << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();

    for (const auto& divisor : diagonal) std::cout << ' ' << divisor;
    std::cout << std::endl;
    std::getchar();
}
