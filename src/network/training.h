// Trains a network on batches of rows.
#ifndef AFCP_NETWORK_TRAINING_H_
#define AFCP_NETWORK_TRAINING_H_

#include <cstddef>
#include <vector>

#include "network/network.h"

namespace afcp::network {

// A view of cases, stored one after another, with labels that count from zero.
struct Cases {
  const double* inputs;
  const int* labels;
  std::size_t rows;
};

struct Schedule {
  std::size_t epochs;
  std::size_t batch_size;
  double learning_rate;
  // Epochs without a better validation loss after which training stops.
  std::size_t patience;
  // Otherwise every epoch has the batches of the first.
  bool reshuffle;
};

struct TrainingResult {
  Weights weights;
  // The epoch, from one, at whose end the weights were taken.
  std::size_t kept_epoch = 0;
  std::vector<double> training_loss;
  std::vector<double> validation_loss;
  // If so, the weights are of no use.
  bool diverged = false;
};

// Trains a new network by Adam on shuffled batches. Keeps the epoch with the
// least validation loss, or the last if `validation` is empty. With batch
// normalisation, `training` and the batch size must be two rows or more.
// `check_interrupt` is called before each batch, and may throw.
TrainingResult train(const Architecture& architecture, const Schedule& schedule,
                     const Cases& training, const Cases& validation,
                     Uniform uniform, void (*check_interrupt)());

}  // namespace afcp::network

#endif  // AFCP_NETWORK_TRAINING_H_
