// The loop of epochs and batches that trains a network.
#include "network/training.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "network/adam.h"

namespace afcp::network {

namespace {

// Adam's steps are bounded, so a loss that runs away seldom overflows. It has
// diverged once it is this many times that of the untrained network.
constexpr double kDivergentGrowth = 1000;

bool all_finite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(),
                     [](double value) { return std::isfinite(value); });
}

class Trainer {
 public:
  Trainer(const Architecture& architecture, const Schedule& schedule,
          const Cases& cases, Uniform uniform, void (*check_interrupt)())
      : cases_(cases),
        batch_size_(std::min(schedule.batch_size, cases.rows)),
        batch_norm_(architecture.batch_norm),
        uniform_(uniform),
        check_interrupt_(check_interrupt),
        network_(architecture, batch_size_ + 1, uniform),
        order_(cases.rows),
        batch_inputs_((batch_size_ + 1) * network_.inputs()),
        batch_labels_(batch_size_ + 1) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    for (const auto& layer : network_.layers()) {
      layer->initialise(uniform);
      optimisers_.emplace_back(layer->parameters.size(),
                               schedule.learning_rate);
    }
  }

  const Network& network() const { return network_; }

  // Returns the mean loss of the rows, each as its batch met it.
  double run_epoch(bool new_batches) {
    if (new_batches) {
      shuffle();
    }
    double total = 0;
    for (std::size_t done = 0; done < cases_.rows && std::isfinite(total);) {
      check_interrupt_();
      const std::size_t rows = next_batch_size(cases_.rows - done);
      fill_batch(done, rows);
      total += static_cast<double>(rows) * step(rows);
      done += rows;
    }
    return total / static_cast<double>(cases_.rows);
  }

  double evaluate(const Cases& cases) {
    double total = 0;
    for (std::size_t done = 0; done < cases.rows; done += batch_size_) {
      check_interrupt_();
      const std::size_t rows = std::min(batch_size_, cases.rows - done);
      total += static_cast<double>(rows) *
               network_.loss(cases.inputs + done * network_.inputs(),
                             cases.labels + done, rows, Mode::kPredicting);
    }
    return total / static_cast<double>(cases.rows);
  }

 private:
  void shuffle() {
    for (std::size_t left = order_.size(); left > 1; --left) {
      const auto drawn =
          static_cast<std::size_t>(uniform_() * static_cast<double>(left));
      std::swap(order_[left - 1], order_[std::min(drawn, left - 1)]);
    }
  }

  // One row has no variance to normalise by, so it joins the batch before it.
  std::size_t next_batch_size(std::size_t left) const {
    return batch_norm_ && left == batch_size_ + 1 ? left
                                                  : std::min(left, batch_size_);
  }

  void fill_batch(std::size_t first, std::size_t rows) {
    const std::size_t width = network_.inputs();
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t source = order_[first + row];
      std::copy_n(cases_.inputs + source * width, width,
                  batch_inputs_.data() + row * width);
      batch_labels_[row] = cases_.labels[source];
    }
  }

  double step(std::size_t rows) {
    const double loss = network_.backpropagate(batch_inputs_.data(),
                                               batch_labels_.data(), rows);
    for (std::size_t i = 0; i < optimisers_.size(); ++i) {
      Layer& layer = *network_.layers()[i];
      optimisers_[i].step(layer.gradient.data(), layer.parameters.data());
    }
    return loss;
  }

  Cases cases_;
  std::size_t batch_size_;
  bool batch_norm_;
  Uniform uniform_;
  void (*check_interrupt_)();
  Network network_;
  std::vector<Adam> optimisers_;
  std::vector<std::size_t> order_;
  std::vector<double> batch_inputs_;
  std::vector<int> batch_labels_;
};

}  // namespace

TrainingResult train(const Architecture& architecture, const Schedule& schedule,
                     const Cases& training, const Cases& validation,
                     Uniform uniform, void (*check_interrupt)()) {
  Trainer trainer(architecture, schedule, training, uniform, check_interrupt);
  const double loss_limit =
      kDivergentGrowth * std::max(trainer.evaluate(training), 1.0);
  double best_loss = std::numeric_limits<double>::infinity();
  TrainingResult result;

  for (std::size_t epoch = 1; epoch <= schedule.epochs; ++epoch) {
    const double loss = trainer.run_epoch(epoch == 1 || schedule.reshuffle);
    result.training_loss.push_back(loss);
    if (!std::isfinite(loss) || loss > loss_limit) {
      result.diverged = true;
      return result;
    }
    if (validation.rows == 0) {
      continue;
    }
    result.validation_loss.push_back(trainer.evaluate(validation));
    if (result.validation_loss.back() < best_loss) {
      best_loss = result.validation_loss.back();
      result.kept_epoch = epoch;
      trainer.network().save(result.weights);
    } else if (epoch - result.kept_epoch >= schedule.patience) {
      break;
    }
  }

  if (validation.rows == 0) {
    result.kept_epoch = schedule.epochs;
    trainer.network().save(result.weights);
  }
  // No epoch's loss has yet seen the effect of the last step.
  const double final_loss = trainer.evaluate(training);
  result.diverged = !std::isfinite(final_loss) || final_loss > loss_limit ||
                    result.kept_epoch == 0 ||
                    !all_finite(result.weights.parameters) ||
                    !all_finite(result.weights.statistics);
  return result;
}

}  // namespace afcp::network
