// The layer that sets negative values to 0.
#ifndef AFCP_NETWORK_RELU_H_
#define AFCP_NETWORK_RELU_H_

#include <cstddef>

#include "network/layer.h"

namespace afcp::network {

// Replaces negative numbers by zero. NaN passes through, to show in the loss.
class Relu final : public Layer {
 public:
  explicit Relu(std::size_t width) : Layer(width, width, 0) {}

  void forward(const double* input, std::size_t rows, Mode mode,
               double* output) override;
  void backward(const double* input, const double* output_slope,
                std::size_t rows, double* input_slope) override;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_RELU_H_
