// Eigen's side of the benchmark: the loops of harness.rs, with Eigen inlined into them.

#include <Eigen/Dense>
#include <cstddef>
#include <cstring>

template <class T, int N>
using Square = Eigen::Matrix<T, N, N>;

// Eigen's aligned loads need each matrix to start on a 16-byte boundary.
template <class T, int N>
constexpr int alignment = sizeof(T) * N * N % 16 == 0 ? Eigen::Aligned16 : Eigen::Unaligned;

template <class T, int N>
static auto view(const T* entries) {
    return Eigen::Map<const Square<T, N>, alignment<T, N>>(entries);
}

template <class T, int N>
static auto place(T* entries) {
    return Eigen::Map<Square<T, N>, alignment<T, N>>(entries);
}

enum Mode : unsigned char { Throughput, Lone, Latency };

template <class T, class Operation>
[[gnu::noinline]] static void lone(const T* input, T* output, Operation operation) {
    operation(input, output);
}

template <class T>
static size_t bits(const T* entry) {
    size_t bits = 0;
    std::memcpy(&bits, entry, sizeof(T));
    return bits;
}

// For a latency, each input's address waits for the entries that probe.rs names. `zero` is always 0.
template <int In, int Out, class T, class Operation>
static void run(const T* input, T* output, size_t count, Mode mode, size_t zero, Operation operation) {
    if (mode == Throughput) {
        for (size_t i = 0; i < count; i++) operation(input + i * In, output + i * Out);
    } else if (mode == Lone) {
        for (size_t i = 0; i < count; i++) lone(input + i * In, output + i * Out, operation);
    } else {
        for (size_t i = 0, offset = 0; i < count; i++) {
            T* result = output + i * Out;
            operation(input + (i + offset) * In, result);
            offset = (Out == 16 ? bits(result + 10) ^ bits(result + 14) : bits(result + Out - 1)) & zero;
        }
    }
}

#define EXPORT(name, T, In, Out, statement)                                                        \
    extern "C" void name(const T* input, T* output, size_t count, Mode mode, size_t zero) {        \
        run<In, Out>(input, output, count, mode, zero, [](const T* a, T* out) { statement; });     \
    }

#define SIZE(T, suffix, N)                                                                         \
    EXPORT(eigen_inverse_##suffix, T, N * N, N * N, (place<T, N>(out) = view<T, N>(a).inverse()))  \
    EXPORT(eigen_determinant_##suffix, T, N * N, 1, (*out = view<T, N>(a).determinant()))

#define PRODUCT(T, suffix, N)                                                                      \
    EXPORT(eigen_product_##suffix, T, 2 * N * N, N * N,                                            \
           (place<T, N>(out).noalias() = view<T, N>(a) * view<T, N>(a + N * N)))                   \
    EXPORT(eigen_lazy_product_##suffix, T, 2 * N * N, N * N,                                       \
           (place<T, N>(out).noalias() = view<T, N>(a).lazyProduct(view<T, N>(a + N * N))))

template <int R, int C>
using Block = Eigen::Matrix<double, R, C>;

// Reads a `Measured` of simd.rs, and writes an `Estimate`. The lazy products are Eigen's unrolled ones.
template <bool ByCholesky>
static void kalman(const double* in, double* out) {
    Eigen::Map<const Block<12, 1>, Eigen::Aligned16> x(in);
    Eigen::Map<const Block<6, 12>, Eigen::Aligned16> h(in + 156);
    Eigen::Map<const Block<6, 1>, Eigen::Aligned16> z(in + 264);
    auto p = view<double, 12>(in + 12);
    const Block<12, 6> cross = p.lazyProduct(h.transpose());
    const Block<6, 6> s = h.lazyProduct(cross) + view<double, 6>(in + 228);
    Block<12, 6> gain;
    if constexpr (ByCholesky) {
        gain = s.llt().solve(cross.transpose()).transpose();
    } else {
        gain = cross.lazyProduct(Block<6, 6>(s.inverse()));
    }
    const Block<6, 1> miss = z - h.lazyProduct(x);
    Eigen::Map<Block<12, 1>, Eigen::Aligned16>{out} = x + gain.lazyProduct(miss);
    place<double, 12>(out + 12) = p - gain.lazyProduct(cross.transpose());
}

EXPORT(eigen_kalman_by_inverse, double, 270, 156, kalman<false>(a, out))
EXPORT(eigen_kalman_by_cholesky, double, 270, 156, kalman<true>(a, out))

SIZE(float, f32_3, 3)
SIZE(float, f32, 4)
SIZE(double, 3, 3)
SIZE(double, 4, 4)
SIZE(double, 5, 5)
SIZE(double, 6, 6)
SIZE(double, 7, 7)
SIZE(double, 8, 8)
SIZE(double, 12, 12)
SIZE(double, 16, 16)
PRODUCT(float, f32, 4)
PRODUCT(double, f64, 4)
PRODUCT(double, 8, 8)
PRODUCT(double, 12, 12)
PRODUCT(double, 16, 16)
