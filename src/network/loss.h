// The losses that the network can be trained on.
#ifndef AFCP_NETWORK_LOSS_H_
#define AFCP_NETWORK_LOSS_H_

#include <cstddef>

namespace afcp::network {

// A single output is logistic: the log-odds of the second of two labels.
inline std::size_t label_count(std::size_t outputs) {
  return outputs == 1 ? 2 : outputs;
}

// Writes the `label_count(outputs)` probabilities of one case.
void label_probabilities(const double* logits, std::size_t outputs,
                         double* probabilities);

// Returns the mean cross-entropy of a batch, whose labels count from zero, and
// writes its derivative by each logit to `slope`.
double cross_entropy(const double* logits, const int* labels,
                     std::size_t outputs, std::size_t rows, double* slope);

}  // namespace afcp::network

#endif  // AFCP_NETWORK_LOSS_H_
