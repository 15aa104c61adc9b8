// The forward and backward passes of the rectified linear unit.
#include "network/relu.h"

#include "core/hints.h"

namespace afcp::network {

void Relu::forward(const double* input, std::size_t rows, Mode /*mode*/,
                   double* output) {
  const std::size_t count = rows * inputs();
  AFCP_SIMD
  for (std::size_t i = 0; i < count; ++i) {
    output[i] = input[i] < 0 ? 0 : input[i];
  }
}

void Relu::backward(const double* input, const double* output_slope,
                    std::size_t rows, double* input_slope) {
  const std::size_t count = rows * inputs();
  AFCP_SIMD
  for (std::size_t i = 0; i < count; ++i) {
    // Reading the slope in either case leaves the loop without a branch.
    const double slope = output_slope[i];
    input_slope[i] = input[i] > 0 ? slope : 0;
  }
}

}  // namespace afcp::network
