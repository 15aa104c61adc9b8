// The layer that normalises a batch.
#ifndef AFCP_NETWORK_BATCH_NORM_H_
#define AFCP_NETWORK_BATCH_NORM_H_

#include <cstddef>
#include <vector>

#include "network/layer.h"

namespace afcp::network {

// Standardises each unit, then scales and shifts it. Training uses the mean and
// variance of the batch, which needs two rows or more; prediction uses their
// running averages. The parameters are the scales and then the shifts, and the
// statistics are the means and then the variances.
class BatchNorm final : public Layer {
 public:
  explicit BatchNorm(std::size_t width);

  void forward(const double* input, std::size_t rows, Mode mode,
               double* output) override;
  void backward(const double* input, const double* output_slope,
                std::size_t rows, double* input_slope) override;

 private:
  void measure_batch(const double* input, std::size_t rows);
  void recall_averages();

  // As used by the latest forward pass.
  std::vector<double> mean_;
  std::vector<double> inverse_sd_;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_BATCH_NORM_H_
