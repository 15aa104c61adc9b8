// Portable hints that help the compiler to make loops fast.
#ifndef AFCP_CORE_HINTS_H_
#define AFCP_CORE_HINTS_H_

#include <cstddef>

// Hints to the compiler. They change speed, never a result, and
// each does nothing where it is not understood.

// Marks a loop whose turns are independent, which GCC does not otherwise
// vectorise at -O2. It starts no threads.
#ifdef _OPENMP
#define AFCP_PRAGMA(text) _Pragma(#text)
#define AFCP_SIMD AFCP_PRAGMA(omp simd)
// NOLINTBEGIN(bugprone-macro-parentheses): a clause takes a bare name.
#define AFCP_SIMD_MAX(name) AFCP_PRAGMA(omp simd reduction(max : name))
#define AFCP_SIMD_SUM(name) AFCP_PRAGMA(omp simd reduction(+ : name))
// NOLINTEND(bugprone-macro-parentheses)
#else
#define AFCP_SIMD
#define AFCP_SIMD_SUM(name)
#define AFCP_SIMD_MAX(name)
#endif

// Builds a function twice, and the loader picks the one with wider vectors if
// the processor has them. Neither fuses operations, so they round alike.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && \
    !defined(__clang__) && !defined(__INTEL_COMPILER)
#define AFCP_WIDE __attribute__((target_clones("avx2", "default")))
#else
#define AFCP_WIDE
#endif

// For a function, or a lambda, called in a loop that is to be vectorised.
#ifdef __GNUC__
#define AFCP_INLINED __attribute__((always_inline))
#else
#define AFCP_INLINED
#endif
#define AFCP_INLINE inline AFCP_INLINED

namespace afcp {

// Starts to fetch values that will be used soon.
template <typename T>
void prefetch([[maybe_unused]] const T* values,
              [[maybe_unused]] std::size_t count) {
#ifdef __GNUC__
  constexpr std::size_t kPerCacheLine = 64 / sizeof(T);
  for (std::size_t i = 0; i < count; i += kPerCacheLine) {
    __builtin_prefetch(values + i, 0, 2);
  }
#endif
}

}  // namespace afcp

#endif  // AFCP_CORE_HINTS_H_
