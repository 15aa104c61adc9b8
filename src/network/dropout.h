// The layer that drops units at random in training.
#ifndef AFCP_NETWORK_DROPOUT_H_
#define AFCP_NETWORK_DROPOUT_H_

#include <cstddef>
#include <vector>

#include "network/layer.h"

namespace afcp::network {

// In training, zeroes each number with probability `rate` and scales up the
// rest, so that prediction can pass its input on unchanged.
class Dropout final : public Layer {
 public:
  Dropout(std::size_t width, std::size_t max_rows, double rate,
          Uniform uniform);

  void forward(const double* input, std::size_t rows, Mode mode,
               double* output) override;
  void backward(const double* input, const double* output_slope,
                std::size_t rows, double* input_slope) override;

 private:
  double rate_;
  Uniform uniform_;
  std::vector<double> mask_;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_DROPOUT_H_
