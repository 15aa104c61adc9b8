// The forward and backward passes of batch normalisation.
#include "network/batch-norm.h"

#include <algorithm>
#include <cmath>

namespace afcp::network {

namespace {

constexpr double kAddedVariance = 1e-5;
constexpr double kNewBatchWeight = 0.1;

double inverse_sd(double variance) {
  return 1 / std::sqrt(variance + kAddedVariance);
}

void update_average(double& average, double value) {
  average += kNewBatchWeight * (value - average);
}

}  // namespace

BatchNorm::BatchNorm(std::size_t width)
    : Layer(width, width, 2 * width), mean_(width), inverse_sd_(width) {
  statistics.resize(2 * width);
  std::fill_n(parameters.data(), width, 1.0);
  std::fill_n(statistics.data() + width, width, 1.0);
}

void BatchNorm::measure_batch(const double* input, std::size_t rows) {
  const std::size_t width = inputs();
  const auto count = static_cast<double>(rows);
  for (std::size_t unit = 0; unit < width; ++unit) {
    double sum = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      sum += input[row * width + unit];
    }
    const double mean = sum / count;
    double squares = 0;
    for (std::size_t row = 0; row < rows; ++row) {
      const double deviation = input[row * width + unit] - mean;
      squares += deviation * deviation;
    }
    mean_[unit] = mean;
    inverse_sd_[unit] = inverse_sd(squares / count);
    update_average(statistics[unit], mean);
    update_average(statistics[width + unit], squares / (count - 1));
  }
}

void BatchNorm::recall_averages() {
  const std::size_t width = inputs();
  for (std::size_t unit = 0; unit < width; ++unit) {
    mean_[unit] = statistics[unit];
    inverse_sd_[unit] = inverse_sd(statistics[width + unit]);
  }
}

void BatchNorm::forward(const double* input, std::size_t rows, Mode mode,
                        double* output) {
  if (mode == Mode::kTraining) {
    measure_batch(input, rows);
  } else {
    recall_averages();
  }
  const std::size_t width = inputs();
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t unit = 0; unit < width; ++unit) {
      const std::size_t at = row * width + unit;
      const double standard = (input[at] - mean_[unit]) * inverse_sd_[unit];
      output[at] = parameters[unit] * standard + parameters[width + unit];
    }
  }
}

void BatchNorm::backward(const double* input, const double* output_slope,
                         std::size_t rows, double* input_slope) {
  const std::size_t width = inputs();
  const double row_weight = 1 / static_cast<double>(rows);
  for (std::size_t unit = 0; unit < width; ++unit) {
    const auto standard = [&](std::size_t at) {
      return (input[at] - mean_[unit]) * inverse_sd_[unit];
    };
    double scale_slope = 0;
    double shift_slope = 0;
    for (std::size_t at = unit; at < rows * width; at += width) {
      scale_slope += output_slope[at] * standard(at);
      shift_slope += output_slope[at];
    }
    gradient[unit] = scale_slope;
    gradient[width + unit] = shift_slope;

    const double gain = parameters[unit] * inverse_sd_[unit];
    for (std::size_t at = unit; at < rows * width; at += width) {
      // Each input also moves the batch's mean and variance.
      const double indirect =
          row_weight * (shift_slope + standard(at) * scale_slope);
      input_slope[at] = gain * (output_slope[at] - indirect);
    }
  }
}

}  // namespace afcp::network
