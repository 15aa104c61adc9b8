// The forward and backward passes of a fully connected layer.
#include "network/dense.h"

// Armadillo is slow to compile, so only this file includes it.
#include <RcppArmadillo/Light>
#include <algorithm>
#include <cmath>

#include "core/hints.h"

namespace afcp::network {

namespace {

// A matrix over memory that it neither copies nor owns.
arma::mat view(const double* values, std::size_t height, std::size_t width) {
  return arma::mat(const_cast<double*>(values),
                   static_cast<arma::uword>(height),
                   static_cast<arma::uword>(width), false, true);
}

void add_to(double* total, const double* values, std::size_t count) {
  AFCP_SIMD
  for (std::size_t i = 0; i < count; ++i) {
    total[i] += values[i];
  }
}

}  // namespace

Dense::Dense(std::size_t inputs, std::size_t outputs)
    : Layer(inputs, outputs, (inputs + 1) * outputs) {}

void Dense::initialise(Uniform uniform) {
  const double bound = 1 / std::sqrt(static_cast<double>(inputs()));
  for (double& parameter : parameters) {
    parameter = bound * (2 * uniform() - 1);
  }
}

void Dense::forward(const double* input, std::size_t rows, Mode /*mode*/,
                    double* output) {
  const arma::mat weights = view(parameters.data(), outputs(), inputs());
  const double* biases = parameters.data() + weights.n_elem;
  for (std::size_t row = 0; row < rows; ++row) {
    std::copy_n(biases, outputs(), output + row * outputs());
  }
  view(output, outputs(), rows) += weights * view(input, inputs(), rows);
}

void Dense::backward(const double* input, const double* output_slope,
                     std::size_t rows, double* input_slope) {
  const arma::mat slope = view(output_slope, outputs(), rows);
  view(gradient.data(), outputs(), inputs()) =
      slope * view(input, inputs(), rows).t();

  double* bias_gradient = gradient.data() + outputs() * inputs();
  std::fill_n(bias_gradient, outputs(), 0.0);
  for (std::size_t row = 0; row < rows; ++row) {
    add_to(bias_gradient, output_slope + row * outputs(), outputs());
  }

  if (input_slope != nullptr) {
    view(input_slope, inputs(), rows) =
        view(parameters.data(), outputs(), inputs()).t() * slope;
  }
}

}  // namespace afcp::network
