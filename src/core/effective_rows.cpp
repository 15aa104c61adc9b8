// Estimates what weights and clusters cost, and gives each group's effective
// size.
#include "core/effective_rows.h"

#include <algorithm>
#include <utility>

#include "core/sum.h"
#include "core/tally.h"

namespace afcp {
namespace {

// Adds up the products of all pairs of values within a cluster. A cluster's
// values must come one after another.
class PairProducts {
 public:
  // Returns the sum of the new pairs.
  double add(int cluster, double value) {
    const double before = cluster == cluster_ ? total_ : 0;
    cluster_ = cluster;
    total_ = before + value;
    return before * value;
  }

 private:
  int cluster_ = 0;
  double total_ = 0;
};

// How many of the highest rows have no more than `alpha` of the weight above
// them.
std::size_t count_highest(Span<double> scores, const Weights& weights,
                          double alpha) {
  Sum total;
  for (std::size_t row = 0; row < scores.size(); ++row) {
    total.add(weights[row]);
  }
  const double most = alpha * total.value() * kTieFactor;
  Sum above;
  std::size_t row = 0;
  while (row < scores.size() &&
         (above.value() <= most || scores[row] == scores[row - 1])) {
    above.add(weights[row++]);
  }
  return row;
}

}  // namespace

struct EffectiveRows::Totals {
  Sum weight;
  Sum variance;  // Of the weighted sum of misses, in units of one row's.
  PairProducts pairs;
  int n_rows = 0;

  explicit operator bool() const { return n_rows > 0; }
};

EffectiveRows::EffectiveRows(const Sample& sample, std::size_t stratum,
                             double alpha)
    : sample_(sample),
      stratum_(stratum),
      codes_(sample.layout().n_attributes()) {
  const std::size_t n = sample.stratum(stratum).size();
  if (!sample.clusters(stratum).empty()) {
    order_by_cluster();
  }
  if (!order_.empty() || !weights().are_equal()) {
    estimate(alpha);
  }
  if (are_plain()) {
    everyone_ = {static_cast<int>(n), static_cast<double>(n), 1};
    return;
  }
  Totals all;
  const Weights weight = weights();
  for (std::size_t place = 0; place < n; ++place) {
    add_row(all, place, weight[place]);
  }
  everyone_ = size_of(all);
}

void EffectiveRows::order_by_cluster() {
  const Span<int> clusters = sample_.clusters(stratum_);
  const Weights weight = sample_.weights(stratum_);
  const std::size_t n = clusters.size();
  const int largest = *std::max_element(clusters.begin(), clusters.end());
  const Layout one_attribute(1, {&largest, 1});
  order_ = order_by_key({&one_attribute, n, {clusters}}, {0});
  clusters_.resize(n);
  weights_.resize(weight.are_equal() ? 0 : n);
  for (std::size_t place = 0; place < n; ++place) {
    clusters_[place] = clusters[order_[place]];
  }
  for (std::size_t place = 0; place < weights_.size(); ++place) {
    weights_[place] = weight[order_[place]];
  }
}

Weights EffectiveRows::weights() const {
  return order_.empty() ? sample_.weights(stratum_) : Weights(weights_);
}

void EffectiveRows::estimate(double alpha) {
  const Span<double> scores = sample_.stratum(stratum_).scores();
  const Weights by_score = sample_.weights(stratum_);
  const std::size_t n_missed = count_highest(scores, by_score, alpha);
  if (n_missed == scores.size()) {
    return;
  }
  const auto total = [&](std::size_t first, std::size_t past) {
    Totals totals;
    for (std::size_t row = first; row < past; ++row) {
      totals.weight.add(by_score[row]);
      totals.variance.add(by_score[row] * by_score[row]);
    }
    return std::pair(totals.weight.value(), totals.variance.value());
  };
  const auto [missed, missed_squares] = total(0, n_missed);
  const auto [kept, kept_squares] = total(n_missed, scores.size());
  const double p = missed / (missed + kept);
  const double q = kept / (missed + kept);
  if (!by_score.are_equal()) {
    kappa_ = std::max(1.0, (q / p * missed_squares + p / q * kept_squares) /
                               (missed_squares + kept_squares));
  }

  const Weights weight = weights();
  PairProducts error_pairs;
  PairProducts weight_pairs;
  Sum together;
  Sum possible;
  for (std::size_t place = 0; place < order_.size(); ++place) {
    const double error = order_[place] < n_missed ? q : -p;
    together.add(error_pairs.add(clusters_[place], weight[place] * error));
    possible.add(weight_pairs.add(clusters_[place], weight[place]));
  }
  if (together.value() > 0) {
    rho_ =
        std::min(1.0, together.value() / (kappa_ * p * q * possible.value()));
  }
}

inline void EffectiveRows::add_row(Totals& totals, std::size_t place,
                                   double weight) const {
  const double pairs =
      rho_ == 0 ? 0 : totals.pairs.add(clusters_[place], weight);
  totals.weight.add(weight);
  totals.variance.add(weight * weight + 2 * rho_ * pairs);
  ++totals.n_rows;
}

GroupSize EffectiveRows::size_of(const Totals& totals) const {
  const double weight = totals.weight.value();
  return {totals.n_rows, weight,
          totals.n_rows == 0 ? 1 : kappa_ * totals.variance.value() / weight};
}

TallyOf<GroupSize> EffectiveRows::tally(const Selection& attributes) {
  TallyOf<GroupSize> groups;
  if (are_plain()) {
    Tally counts = tally_keys(sample_, stratum_, attributes);
    groups.keys = std::move(counts.keys);
    for (const int n : counts.sizes) {
      groups.sizes.push_back({n, static_cast<double>(n), 1});
    }
    return groups;
  }

  CodedRows rows = coded_rows(sample_, stratum_);
  for (const std::size_t attribute :
       order_.empty() ? Selection() : attributes) {
    std::vector<int>& copy = codes_[attribute];
    if (copy.empty()) {
      copy.resize(order_.size());
      std::transform(
          order_.begin(), order_.end(), copy.begin(),
          [&](std::size_t row) { return rows.codes[attribute][row]; });
    }
    rows.codes[attribute] = copy;
  }
  TallyOf<Totals> totals = tally_rows<Totals>(
      rows, attributes,
      [this, weight = weights()](Totals& own, std::size_t place) {
        add_row(own, place, weight[place]);
      });
  groups.keys = std::move(totals.keys);
  for (const Totals& own : totals.sizes) {
    groups.sizes.push_back(size_of(own));
  }
  return groups;
}

}  // namespace afcp
