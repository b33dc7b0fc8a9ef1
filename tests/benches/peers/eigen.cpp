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

// With `chained`, each input's address waits for the result before it. `zero` is always 0.
template <int In, int Out, class T, class Operation>
static void run(const T* input, T* output, size_t count, bool chained, size_t zero, Operation operation) {
    if (!chained) {
        for (size_t i = 0; i < count; i++) operation(input + i * In, output + i * Out);
        return;
    }
    size_t offset = 0;
    for (size_t i = 0; i < count; i++) {
        operation(input + (i + offset) * In, output + i * Out);
        std::memcpy(&offset, output + i * Out + Out - 1, sizeof(T));
        offset &= zero;
    }
}

#define EXPORT(name, T, In, Out, statement)                                                        \
    extern "C" void name(const T* input, T* output, size_t count, bool chained, size_t zero) {     \
        run<In, Out>(input, output, count, chained, zero, [](const T* a, T* out) { statement; });  \
    }

#define SIZE(T, suffix, N)                                                                         \
    EXPORT(eigen_inverse_##suffix, T, N * N, N * N, (place<T, N>(out) = view<T, N>(a).inverse()))  \
    EXPORT(eigen_determinant_##suffix, T, N * N, 1, (*out = view<T, N>(a).determinant()))

#define PRODUCT(T, suffix)                                                                         \
    EXPORT(eigen_product_##suffix, T, 32, 16, (place<T, 4>(out).noalias() = view<T, 4>(a) * view<T, 4>(a + 16)))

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
