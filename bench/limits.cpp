// What all cores of this machine can do together: prints GFLOP/s in double precision, and then
// GB/s of reading an array that no cache holds.

#include <omp.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>

typedef double Vector __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));

// Enough independent sums to hide the latency of an addition, and few enough to stay in registers.
constexpr int CHAINS = 12;
constexpr long STEPS = 20'000'000;
constexpr long VECTORS = (1L << 30) / sizeof(Vector) / CHAINS * CHAINS;

volatile double sink = 0.999;

template <typename Work> double least_seconds(Work work) {
    double least = 1e9;
    for (int trial = 0; trial < 5; ++trial) {
        const double start = omp_get_wtime();
#pragma omp parallel
        {
            Vector sums[CHAINS];
            for (int chain = 0; chain < CHAINS; ++chain) sums[chain] = Vector{} + sink * chain;
            work(sums);
            for (int chain = 1; chain < CHAINS; ++chain) sums[0] += sums[chain];
            for (unsigned lane = 0; lane < sizeof(Vector) / sizeof(double); ++lane)
                if (sums[0][lane] == -1) sink = 0;
        }
        least = std::min(least, omp_get_wtime() - start);
    }
    return least;
}

int main() {
    const double arithmetic = least_seconds([](Vector *sums) {
        const Vector factor = Vector{} + sink;
        for (long step = 0; step < STEPS; ++step)
            for (int chain = 0; chain < CHAINS; ++chain) sums[chain] = sums[chain] * factor + factor;
    });
    const size_t bytes = VECTORS * sizeof(Vector);
    auto *array = static_cast<Vector *>(std::aligned_alloc(2 << 20, 1L << 30));
    madvise(array, bytes, MADV_HUGEPAGE);
    std::memset(array, 0, bytes);
    const double reading = least_seconds([array](Vector *sums) {
#pragma omp for
        for (long first = 0; first < VECTORS; first += CHAINS)
            for (int chain = 0; chain < CHAINS; ++chain) sums[chain] += array[first + chain];
    });
    const double flops = 2.0 * STEPS * CHAINS * sizeof(Vector) / sizeof(double) * omp_get_max_threads();
    std::printf("%.1f %.1f\n", flops / arithmetic / 1e9, bytes / reading / 1e9);
}
