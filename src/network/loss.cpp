// Computes each loss, and its gradient.
#include "network/loss.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace afcp::network {

namespace {

// Smaller slopes move no weight, and their products would be slow denormals.
constexpr double kNegligibleSlope = 1e-100;

// Returns the log of the sum of the exponentials.
double softmax(const double* logits, std::size_t count, double* probabilities) {
  const double largest = *std::max_element(logits, logits + count);
  double total = 0;
  for (std::size_t i = 0; i < count; ++i) {
    probabilities[i] = std::exp(logits[i] - largest);
    total += probabilities[i];
  }
  for (std::size_t i = 0; i < count; ++i) {
    probabilities[i] /= total;
  }
  return largest + std::log(total);
}

double softmax_loss(const double* logits, std::size_t count, int label,
                    double* slope) {
  const double log_total = softmax(logits, count, slope);
  slope[label] -= 1;
  return log_total - logits[label];
}

double logistic_loss(double logit, int label, double* slope) {
  const std::array<double, 2> logits = {0, logit};
  std::array<double, 2> slopes{};
  const double loss = softmax_loss(logits.data(), 2, label, slopes.data());
  *slope = slopes[1];
  return loss;
}

}  // namespace

void label_probabilities(const double* logits, std::size_t outputs,
                         double* probabilities) {
  if (outputs == 1) {
    const std::array<double, 2> both = {0, *logits};
    softmax(both.data(), 2, probabilities);
  } else {
    softmax(logits, outputs, probabilities);
  }
}

double cross_entropy(const double* logits, const int* labels,
                     std::size_t outputs, std::size_t rows, double* slope) {
  double total = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const std::size_t at = row * outputs;
    total += outputs == 1
                 ? logistic_loss(logits[at], labels[row], slope + at)
                 : softmax_loss(logits + at, outputs, labels[row], slope + at);
  }
  const auto count = static_cast<double>(rows);
  for (std::size_t i = 0; i < rows * outputs; ++i) {
    slope[i] = std::abs(slope[i]) < kNegligibleSlope ? 0 : slope[i] / count;
  }
  return total / count;
}

}  // namespace afcp::network
