// The fully connected layer.
#ifndef AFCP_NETWORK_DENSE_H_
#define AFCP_NETWORK_DENSE_H_

#include <cstddef>

#include "network/layer.h"

namespace afcp::network {

// An affine map. Its parameters are a column-major matrix of weights, outputs
// by inputs, and then the biases.
class Dense final : public Layer {
 public:
  Dense(std::size_t inputs, std::size_t outputs);

  // Uniform on plus or minus 1 / sqrt(inputs).
  void initialise(Uniform uniform) override;
  void forward(const double* input, std::size_t rows, Mode mode,
               double* output) override;
  void backward(const double* input, const double* output_slope,
                std::size_t rows, double* input_slope) override;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_DENSE_H_
