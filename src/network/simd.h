#ifndef AFCP_NETWORK_SIMD_H_
#define AFCP_NETWORK_SIMD_H_

// Marks a loop whose turns are independent, which GCC does not otherwise
// vectorise at -O2. It starts no threads.
#ifdef _OPENMP
#define AFCP_SIMD _Pragma("omp simd")
#else
#define AFCP_SIMD
#endif

#endif  // AFCP_NETWORK_SIMD_H_
