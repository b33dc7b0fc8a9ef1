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

#define PRODUCT(T, suffix)                                                                         \
    EXPORT(eigen_product_##suffix, T, 32, 16, (place<T, 4>(out).noalias() = view<T, 4>(a) * view<T, 4>(a + 16)))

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
PRODUCT(float, f32)
PRODUCT(double, f64)
