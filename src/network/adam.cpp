#include "network/adam.h"

#include <algorithm>
#include <cmath>

#ifdef __SSE2__
#include <emmintrin.h>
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

#ifdef __SSE2__
// The same arithmetic, two parameters at a time. Compilers will not vectorise
// std::sqrt() where it may set errno.
void update_in_pairs(Update update, std::size_t end) {
  const __m128d rate = _mm_set1_pd(update.rate);
  const __m128d epsilon = _mm_set1_pd(update.epsilon);
  const auto times = [](double factor, __m128d pair) {
    return _mm_mul_pd(_mm_set1_pd(factor), pair);
  };
  for (std::size_t i = 0; i < end; i += 2) {
    const __m128d slope = _mm_loadu_pd(update.gradient + i);
    const __m128d decayed =
        _mm_add_pd(times(kMeanDecay, _mm_loadu_pd(update.mean + i)),
                   times(1 - kMeanDecay, slope));
    const __m128d magnitude = _mm_andnot_pd(_mm_set1_pd(-0.0), decayed);
    const __m128d moving = _mm_cmpnlt_pd(magnitude, _mm_set1_pd(kSmallestMean));
    const __m128d mean = _mm_and_pd(moving, decayed);
    const __m128d square = _mm_max_pd(
        _mm_set1_pd(kSmallestSquare),
        _mm_add_pd(times(kSquareDecay, _mm_loadu_pd(update.square + i)),
                   _mm_mul_pd(times(1 - kSquareDecay, slope), slope)));
    _mm_storeu_pd(update.mean + i, mean);
    _mm_storeu_pd(update.square + i, square);
    if (_mm_movemask_pd(moving) == 0) {
      continue;
    }
    const __m128d change = _mm_div_pd(_mm_mul_pd(rate, mean),
                                      _mm_add_pd(_mm_sqrt_pd(square), epsilon));
    _mm_storeu_pd(update.parameters + i,
                  _mm_sub_pd(_mm_loadu_pd(update.parameters + i), change));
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
#ifdef __SSE2__
  const std::size_t paired = count - count % 2;
  update_in_pairs(update, paired);
  update_singly(update, paired, count);
#else
  update_singly(update, 0, count);
#endif
}

}  // namespace afcp::network
