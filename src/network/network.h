// A stack of layers.
#ifndef AFCP_NETWORK_NETWORK_H_
#define AFCP_NETWORK_NETWORK_H_

#include <cstddef>
#include <memory>
#include <vector>

#include "network/layer.h"

namespace afcp::network {

struct Architecture {
  // The inputs, each hidden layer, and the outputs.
  std::vector<std::size_t> widths;
  bool batch_norm;
  double dropout;
};

// All that a network has learnt, layer after layer.
struct Weights {
  std::vector<double> parameters;
  std::vector<double> statistics;
};

// Dense layers, with ReLU and then any batch normalisation and dropout between
// them. It holds the working memory for batches of up to `max_rows` cases,
// stored as for a Layer.
class Network {
 public:
  Network(const Architecture& architecture, std::size_t max_rows,
          Uniform uniform);

  std::size_t inputs() const { return layers_.front()->inputs(); }
  std::size_t outputs() const { return layers_.back()->outputs(); }
  const std::vector<std::unique_ptr<Layer>>& layers() { return layers_; }

  // Reuses the memory of `weights`.
  void save(Weights& weights) const;
  // Throws std::invalid_argument unless the sizes fit the architecture.
  void load(const Weights& weights);

  // Returns the logits, which last until the next pass.
  const double* forward(const double* input, std::size_t rows, Mode mode);
  double loss(const double* input, const int* labels, std::size_t rows,
              Mode mode);
  // Returns the training loss, and leaves its gradient in the layers.
  double backpropagate(const double* input, const int* labels,
                       std::size_t rows);

 private:
  std::vector<std::unique_ptr<Layer>> layers_;
  // Each layer's output, and the derivative of the loss by it.
  std::vector<std::vector<double>> activations_;
  std::vector<std::vector<double>> slopes_;
};

}  // namespace afcp::network

#endif  // AFCP_NETWORK_NETWORK_H_
