// The Adam optimiser.
#ifndef AFCP_NETWORK_ADAM_H_
#define AFCP_NETWORK_ADAM_H_

#include <cstddef>
#include <vector>

namespace afcp::network {

// The Adam optimiser for one block of parameters, with decay rates 0.9 and
// 0.999 and epsilon 1e-8.
class Adam {
 public:
  Adam(std::size_t parameter_count, double learning_rate);

  void step(const double* gradient, double* parameters);

 private:
  double learning_rate_;
  // The share of each moment that is still its starting value of zero.
  double mean_bias_ = 1;
  double square_bias_ = 1;
  std::vector<double> mean_;
  std::vector<double> square_;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_ADAM_H_
