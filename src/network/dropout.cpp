// The forward and backward passes of dropout.
#include "network/dropout.h"

#include <algorithm>

namespace afcp::network {

Dropout::Dropout(std::size_t width, std::size_t max_rows, double rate,
                 Uniform uniform)
    : Layer(width, width, 0),
      rate_(rate),
      uniform_(uniform),
      mask_(width * max_rows) {}

void Dropout::forward(const double* input, std::size_t rows, Mode mode,
                      double* output) {
  const std::size_t count = rows * inputs();
  if (mode == Mode::kPredicting) {
    std::copy_n(input, count, output);
    return;
  }
  const double boost = 1 / (1 - rate_);
  for (std::size_t i = 0; i < count; ++i) {
    mask_[i] = uniform_() < rate_ ? 0 : boost;
    output[i] = mask_[i] * input[i];
  }
}

void Dropout::backward(const double* /*input*/, const double* output_slope,
                       std::size_t rows, double* input_slope) {
  const std::size_t count = rows * inputs();
  for (std::size_t i = 0; i < count; ++i) {
    input_slope[i] = mask_[i] * output_slope[i];
  }
}

}  // namespace afcp::network
