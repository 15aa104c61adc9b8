// Every matrix of inputs here has one column for each case, and labels count
// from zero. R has checked their sizes against the architecture.

#include <Rcpp/Lightest>
#include <cstddef>
#include <vector>

#include "network/loss.h"
#include "network/network.h"
#include "network/training.h"

namespace {

namespace net = afcp::network;

std::size_t as_size(SEXP count) {
  return static_cast<std::size_t>(Rf_asInteger(count));
}

net::Architecture as_architecture(const Rcpp::List& architecture) {
  const Rcpp::IntegerVector widths = architecture["widths"];
  return {std::vector<std::size_t>(widths.begin(), widths.end()),
          Rf_asLogical(architecture["batch_norm"]) == TRUE,
          Rf_asReal(architecture["dropout"])};
}

std::vector<double> as_doubles(const Rcpp::NumericVector& values) {
  return {values.begin(), values.end()};
}

net::Weights as_weights(const Rcpp::List& weights) {
  return {as_doubles(weights["parameters"]), as_doubles(weights["statistics"])};
}

net::Cases as_cases(const Rcpp::NumericMatrix& inputs,
                    const Rcpp::IntegerVector& labels) {
  return {inputs.begin(), labels.begin(),
          static_cast<std::size_t>(labels.size())};
}

}  // namespace

// [[Rcpp::export]]
Rcpp::List network_train(const Rcpp::List& architecture,
                         const Rcpp::List& settings,
                         const Rcpp::NumericMatrix& inputs,
                         const Rcpp::IntegerVector& labels,
                         const Rcpp::NumericMatrix& validation_inputs,
                         const Rcpp::IntegerVector& validation_labels) {
  const net::Schedule schedule = {
      as_size(settings["epochs"]), as_size(settings["batch_size"]),
      Rf_asReal(settings["learning_rate"]), as_size(settings["patience"]),
      Rf_asLogical(settings["reshuffle"]) == TRUE};
  const net::TrainingResult result = net::train(
      as_architecture(architecture), schedule, as_cases(inputs, labels),
      as_cases(validation_inputs, validation_labels), unif_rand,
      Rcpp::checkUserInterrupt);
  return Rcpp::List::create(
      Rcpp::Named("parameters") = result.weights.parameters,
      Rcpp::Named("statistics") = result.weights.statistics,
      Rcpp::Named("kept_epoch") = static_cast<int>(result.kept_epoch),
      Rcpp::Named("training_loss") = result.training_loss,
      Rcpp::Named("validation_loss") = result.validation_loss,
      Rcpp::Named("diverged") = result.diverged);
}

// Cases go through singly, because the BLAS rounds a case differently
// according to its place in a batch, and that would break ties between scores.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix network_predict(const Rcpp::List& architecture,
                                    const Rcpp::List& weights,
                                    const Rcpp::NumericMatrix& inputs) {
  constexpr int kCasesBetweenInterrupts = 256;
  net::Network network(as_architecture(architecture), 1, unif_rand);
  network.load(as_weights(weights));
  const std::size_t labels = net::label_count(network.outputs());
  const int cases = inputs.ncol();
  Rcpp::NumericMatrix probabilities(static_cast<int>(labels), cases);
  for (int i = 0; i < cases; ++i) {
    if (i % kCasesBetweenInterrupts == 0) {
      Rcpp::checkUserInterrupt();
    }
    const auto at = static_cast<std::size_t>(i);
    const double* logits = network.forward(
        inputs.begin() + at * network.inputs(), 1, net::Mode::kPredicting);
    net::label_probabilities(logits, network.outputs(),
                             probabilities.begin() + at * labels);
  }
  return probabilities;
}

// The training loss of one batch and its gradient, for checking the calculus.
// [[Rcpp::export]]
Rcpp::List network_gradient(const Rcpp::List& architecture,
                            const Rcpp::List& weights,
                            const Rcpp::NumericMatrix& inputs,
                            const Rcpp::IntegerVector& labels) {
  const net::Cases cases = as_cases(inputs, labels);
  net::Network network(as_architecture(architecture), cases.rows, unif_rand);
  network.load(as_weights(weights));
  const double loss =
      network.backpropagate(cases.inputs, cases.labels, cases.rows);
  std::vector<double> gradient;
  for (const auto& layer : network.layers()) {
    gradient.insert(gradient.end(), layer->gradient.begin(),
                    layer->gradient.end());
  }
  return Rcpp::List::create(Rcpp::Named("loss") = loss,
                            Rcpp::Named("gradient") = gradient);
}
