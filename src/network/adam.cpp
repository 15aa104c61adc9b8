// Updates the network's weights by Adam's rule.
#include "network/adam.h"

#include <algorithm>
#include <cmath>

// GCC on Windows does not align the stack for AVX.
#if defined(__GNUC__) && defined(__x86_64__) && !defined(_WIN32)
#define AFCP_MAY_HAVE_AVX
#include <immintrin.h>
#endif

namespace afcp::network {

namespace {

constexpr double kMeanDecay = 0.9;
constexpr double kSquareDecay = 0.999;
constexpr double kEpsilon = 1e-8;

// A dead unit's moments would decay into slow denormals. At these limits they
// are lost in rounding beside epsilon.
constexpr double kSmallestMean = 1e-24;
constexpr double kSmallestSquare = 1e-100;

// The bias corrections are folded into `rate` and `epsilon`, which leaves one
// root and one division for each parameter.
struct Update {
  double rate;
  double epsilon;
  const double* gradient;
  double* mean;
  double* square;
  double* parameters;
};

void update_singly(Update update, std::size_t begin, std::size_t end) {
  for (std::size_t i = begin; i < end; ++i) {
    const double slope = update.gradient[i];
    const double decayed =
        kMeanDecay * update.mean[i] + (1 - kMeanDecay) * slope;
    const double mean = std::abs(decayed) < kSmallestMean ? 0 : decayed;
    const double square = std::max(
        kSquareDecay * update.square[i] + (1 - kSquareDecay) * slope * slope,
        kSmallestSquare);
    update.mean[i] = mean;
    update.square[i] = square;
    update.parameters[i] -=
        update.rate * mean / (std::sqrt(square) + update.epsilon);
  }
}

#ifdef AFCP_MAY_HAVE_AVX
// The same arithmetic, four parameters at a time, for processors found at run
// time to have AVX. Compilers will not vectorise a root that may set errno.
__attribute__((target("avx"))) void update_in_fours(Update update,
                                                    std::size_t end) {
  const __m256d sign_bit = _mm256_set1_pd(-0.0);
  const __m256d smallest_mean = _mm256_set1_pd(kSmallestMean);
  const __m256d smallest_square = _mm256_set1_pd(kSmallestSquare);
  for (std::size_t i = 0; i < end; i += 4) {
    const __m256d slope = _mm256_loadu_pd(update.gradient + i);
    const __m256d decayed = kMeanDecay * _mm256_loadu_pd(update.mean + i) +
                            (1 - kMeanDecay) * slope;
    const __m256d moving = _mm256_cmp_pd(_mm256_andnot_pd(sign_bit, decayed),
                                         smallest_mean, _CMP_NLT_UQ);
    const __m256d mean = _mm256_and_pd(moving, decayed);
    const __m256d square = _mm256_max_pd(
        smallest_square, kSquareDecay * _mm256_loadu_pd(update.square + i) +
                             (1 - kSquareDecay) * slope * slope);
    _mm256_storeu_pd(update.mean + i, mean);
    _mm256_storeu_pd(update.square + i, square);
    if (_mm256_movemask_pd(moving) == 0) {
      continue;
    }
    const __m256d change =
        update.rate * mean / (_mm256_sqrt_pd(square) + update.epsilon);
    _mm256_storeu_pd(update.parameters + i,
                     _mm256_loadu_pd(update.parameters + i) - change);
  }
}
#endif

}  // namespace

Adam::Adam(std::size_t parameter_count, double learning_rate)
    : learning_rate_(learning_rate),
      mean_(parameter_count),
      square_(parameter_count) {}

void Adam::step(const double* gradient, double* parameters) {
  mean_bias_ *= kMeanDecay;
  square_bias_ *= kSquareDecay;
  const double root = std::sqrt(1 - square_bias_);
  const Update update = {learning_rate_ * root / (1 - mean_bias_),
                         kEpsilon * root,
                         gradient,
                         mean_.data(),
                         square_.data(),
                         parameters};
  const std::size_t count = mean_.size();
  std::size_t done = 0;
#ifdef AFCP_MAY_HAVE_AVX
  if (__builtin_cpu_supports("avx")) {
    done = count - count % 4;
    update_in_fours(update, done);
  }
#endif
  update_singly(update, done, count);
}

}  // namespace afcp::network
