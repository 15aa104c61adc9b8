// Estimates what weights and clusters cost, and gives each group's effective
// size.
#include "core/effective_rows.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/sum.h"
#include "core/tally.h"

namespace afcp {
namespace {

// A group's rows so far. Those of one cluster must come one after another.
class Totals {
 public:
  void add(double w, int cluster = 0, double twice_rho = 0) {
    // A table, since a branch here would often be guessed wrong.
    static constexpr std::array<double, 2> kCarried{0, 1};
    const double before =
        cluster_weight_ *
        kCarried[static_cast<std::size_t>(cluster == cluster_)];
    cluster_ = cluster;
    cluster_weight_ = before + w;
    recent_weight_ += w;
    recent_variance_ += w * (w + twice_rho * before);
    // A plain sum is quicker, and so short a one can't drift.
    if (++n_rows_ % 256 == 0) {
      weight_.add(std::exchange(recent_weight_, 0));
      variance_.add(std::exchange(recent_variance_, 0));
    }
  }

  unsigned n_rows() const { return n_rows_; }
  double weight() const { return weight_.value() + recent_weight_; }

  // Of the weighted sum of misses, in units of one row's.
  double variance() const { return variance_.value() + recent_variance_; }

  explicit operator bool() const { return n_rows_ > 0; }

 private:
  double recent_weight_ = 0;
  double recent_variance_ = 0;
  double cluster_weight_ = 0;
  int cluster_ = 0;
  unsigned n_rows_ = 0;
  Sum weight_;
  Sum variance_;
};

// The rows with no more than `alpha` of the weight above them, and the others.
std::pair<Totals, Totals> split_missed(Span<double> scores,
                                       const Weights& weights, double alpha) {
  Sum total;
  for (std::size_t row = 0; row < scores.size(); ++row) {
    total.add(weights[row]);
  }
  const double most = alpha * total.value() * kTieFactor;
  Totals missed;
  Totals kept;
  std::size_t row = 0;
  while (row < scores.size() &&
         (missed.weight() <= most || scores[row] == scores[row - 1])) {
    missed.add(weights[row++]);
  }
  while (row < scores.size()) {
    kept.add(weights[row++]);
  }
  return {missed, kept};
}

// Over the pairs of rows that share a cluster, the sums of the products of
// their weights, and of their errors. `p` is the weighted share of the first
// `n_missed` rows, and `q` that of the others.
ClusterTotals sum_over_pairs(Span<int> clusters, const Weights& weights,
                             std::size_t n_missed, double p, double q,
                             std::vector<ClusterTotals>& scratch) {
  Sum weight_pairs;
  Sum error_pairs;
  for (std::size_t row = 0; row < clusters.size(); ++row) {
    const auto code = static_cast<std::size_t>(clusters[row]);
    if (code >= scratch.size()) {
      require(clusters[row] >= 0, "a cluster is out of range");
      scratch.resize(code + 1);
    }
    ClusterTotals& before = scratch[code];
    const double error = weights[row] * (row < n_missed ? q : -p);
    weight_pairs.add(before.weight * weights[row]);
    error_pairs.add(before.error * error);
    before = {before.weight + weights[row], before.error + error};
  }
  if (scratch.size() <= clusters.size()) {
    scratch.clear();
  } else {
    for (const int code : clusters) {
      scratch[static_cast<std::size_t>(code)] = {};
    }
  }
  return {weight_pairs.value(), error_pairs.value()};
}

template <typename T>
std::vector<T> in_order(Span<T> values, const std::vector<std::size_t>& order) {
  std::vector<T> copy(values.empty() ? 0 : order.size());
  for (std::size_t place = 0; place < copy.size(); ++place) {
    copy[place] = values[order[place]];
  }
  return copy;
}

}  // namespace

EffectiveRows::EffectiveRows(const Sample& sample, std::size_t stratum,
                             double alpha, std::vector<ClusterTotals>& scratch)
    : sample_(sample),
      stratum_(stratum),
      codes_(sample.layout().n_attributes()) {
  const Span<double> scores = sample.stratum(stratum).scores();
  const Weights weights = sample.weights(stratum);
  const Span<int> clusters = sample.clusters(stratum);
  everyone_ = {static_cast<int>(scores.size()),
               static_cast<double>(scores.size()), 1};
  if (weights.are_equal() && clusters.empty()) {
    return;
  }
  const auto [missed, kept] = split_missed(scores, weights, alpha);
  everyone_.weight = missed.weight() + kept.weight();
  const double squares = missed.variance() + kept.variance();
  ClusterTotals pairs;
  if (kept.n_rows() > 0) {
    const double p = missed.weight() / everyone_.weight;
    const double q = kept.weight() / everyone_.weight;
    const double errors = q / p * missed.variance() + p / q * kept.variance();
    kappa_ = weights.are_equal() ? 1 : std::max(1.0, errors / squares);
    pairs = sum_over_pairs(clusters, weights, missed.n_rows(), p, q, scratch);
    rho_ = pairs.error > 0
               ? std::min(1.0, pairs.error / (kappa_ * p * q * pairs.weight))
               : 0;
  }
  everyone_.unit =
      kappa_ * (squares + 2 * rho_ * pairs.weight) / everyone_.weight;
}

void EffectiveRows::order_by_cluster() {
  const Span<int> clusters = sample_.clusters(stratum_);
  const int largest = *std::max_element(clusters.begin(), clusters.end());
  const Layout one_attribute(1, {&largest, 1});
  order_ = order_by_key({&one_attribute, clusters.size(), {clusters}}, {0});
  clusters_ = in_order(clusters, order_);
  weights_ = in_order(sample_.weights(stratum_).given(), order_);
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
  if (rho_ > 0) {
    if (order_.empty()) {
      order_by_cluster();
    }
    for (const std::size_t attribute : attributes) {
      if (codes_[attribute].empty()) {
        codes_[attribute] = in_order(rows.codes[attribute], order_);
      }
      rows.codes[attribute] = codes_[attribute];
    }
  }
  const Weights weights =
      rho_ > 0 ? Weights(weights_) : sample_.weights(stratum_);
  const auto add_alone = [weights](Totals& own, std::size_t row) {
    own.add(weights[row]);
  };
  const auto add_in_cluster = [weights, clusters = clusters_.data(),
                               twice_rho = 2 * rho_](Totals& own,
                                                     std::size_t row) {
    own.add(weights[row], clusters[row], twice_rho);
  };
  TallyOf<Totals> totals =
      rho_ > 0 ? tally_rows<Totals>(rows, attributes, add_in_cluster)
               : tally_rows<Totals>(rows, attributes, add_alone);
  groups.keys = std::move(totals.keys);
  for (const Totals& own : totals.sizes) {
    const double weight = own.weight();
    groups.sizes.push_back({static_cast<int>(own.n_rows()), weight,
                            kappa_ * own.variance() / weight});
  }
  return groups;
}

}  // namespace afcp
