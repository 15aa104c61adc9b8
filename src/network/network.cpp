// Builds the layers, and passes rows through them.
#include "network/network.h"

#include <algorithm>
#include <stdexcept>

#include "network/batch-norm.h"
#include "network/dense.h"
#include "network/dropout.h"
#include "network/loss.h"
#include "network/relu.h"

namespace afcp::network {

namespace {

using Layers = std::vector<std::unique_ptr<Layer>>;
using Field = std::vector<double> Layer::*;

void gather(const Layers& layers, Field field, std::vector<double>& values) {
  values.clear();
  for (const auto& layer : layers) {
    const std::vector<double>& block = (*layer).*field;
    values.insert(values.end(), block.begin(), block.end());
  }
}

void scatter(const std::vector<double>& values, Field field,
             const Layers& layers) {
  std::size_t expected = 0;
  for (const auto& layer : layers) {
    expected += ((*layer).*field).size();
  }
  if (values.size() != expected) {
    throw std::invalid_argument("The weights do not fit the layers.");
  }
  const double* next = values.data();
  for (const auto& layer : layers) {
    std::vector<double>& block = (*layer).*field;
    std::copy_n(next, block.size(), block.data());
    next += block.size();
  }
}

}  // namespace

Network::Network(const Architecture& architecture, std::size_t max_rows,
                 Uniform uniform) {
  const std::vector<std::size_t>& widths = architecture.widths;
  if (widths.size() < 2) {
    throw std::invalid_argument("A network needs inputs and outputs.");
  }
  layers_.emplace_back(std::make_unique<Dense>(widths[0], widths[1]));
  for (std::size_t i = 1; i + 1 < widths.size(); ++i) {
    layers_.emplace_back(std::make_unique<Relu>(widths[i]));
    if (architecture.batch_norm) {
      layers_.emplace_back(std::make_unique<BatchNorm>(widths[i]));
    }
    if (architecture.dropout > 0) {
      layers_.emplace_back(std::make_unique<Dropout>(
          widths[i], max_rows, architecture.dropout, uniform));
    }
    layers_.emplace_back(std::make_unique<Dense>(widths[i], widths[i + 1]));
  }
  for (const auto& layer : layers_) {
    activations_.emplace_back(layer->outputs() * max_rows);
    slopes_.emplace_back(layer->outputs() * max_rows);
  }
}

void Network::save(Weights& weights) const {
  gather(layers_, &Layer::parameters, weights.parameters);
  gather(layers_, &Layer::statistics, weights.statistics);
}

void Network::load(const Weights& weights) {
  scatter(weights.parameters, &Layer::parameters, layers_);
  scatter(weights.statistics, &Layer::statistics, layers_);
}

const double* Network::forward(const double* input, std::size_t rows,
                               Mode mode) {
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    layers_[i]->forward(input, rows, mode, activations_[i].data());
    input = activations_[i].data();
  }
  return input;
}

double Network::loss(const double* input, const int* labels, std::size_t rows,
                     Mode mode) {
  return cross_entropy(forward(input, rows, mode), labels, outputs(), rows,
                       slopes_.back().data());
}

double Network::backpropagate(const double* input, const int* labels,
                              std::size_t rows) {
  const double batch_loss = loss(input, labels, rows, Mode::kTraining);
  for (std::size_t i = layers_.size() - 1; i > 0; --i) {
    layers_[i]->backward(activations_[i - 1].data(), slopes_[i].data(), rows,
                         slopes_[i - 1].data());
  }
  layers_.front()->backward(input, slopes_.front().data(), rows, nullptr);
  return batch_loss;
}

}  // namespace afcp::network
