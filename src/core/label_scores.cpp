// The formula of each score for labels.

#include "core/label_scores.h"

#include <algorithm>
#include <array>
#include <map>

namespace afcp {
namespace {

constexpr std::array<double, kMostBlockRows> kNoDraws{};

bool needs_order(ScoreKind kind) {
  return kind != ScoreKind::kAsGiven && kind != ScoreKind::kLac;
}

}  // namespace

ScoreKind score_kind(const std::string& name) {
  const std::map<std::string, ScoreKind> kinds{
      {"precomputed", ScoreKind::kAsGiven},
      {"anomaly", ScoreKind::kAsGiven},
      {"lac", ScoreKind::kLac},
      {"aps", ScoreKind::kAps},
      {"raps", ScoreKind::kRaps},
      {"saps", ScoreKind::kSaps},
      {"ordinal", ScoreKind::kOrdinal}};
  require(kinds.count(name) == 1, "the score is unknown");
  return kinds.at(name);
}

Scorer::Scorer(const ScoreInput& input, BadRows& bad)
    : input_(input),
      bad_(bad),
      p_(input.n_labels(), input.n_rows()),
      scores_(input.n_labels(), input.n_rows()),
      order_(input.n_labels(),
             needs_order(input.score.kind) ? input.n_rows() : 0) {
  require(input.n_labels() > 0, "there are no labels");
}

AFCP_WIDE void Scorer::score_label(std::size_t label, const double* u,
                                   std::size_t count) {
  const Score score = input_.score;
  const double* const p = p_[label];
  const double* const before = order_.before(label);
  const double* const ahead = order_.ahead(label);
  double* const out = scores_[label];

  if (score.kind == ScoreKind::kSaps) {
    const double* const top = top_.data();
    for (std::size_t i = 0; i < count; ++i) {
      out[i] = ahead[i] == 0 ? (1 - u[i]) * top[i]
                             : top[i] + score.weight * (ahead[i] - u[i]);
    }
  } else {
    AFCP_SIMD
    for (std::size_t i = 0; i < count; ++i) {
      out[i] = before[i] + (1 - u[i]) * p[i];
    }
  }
  if (score.kind == ScoreKind::kRaps) {
    for (std::size_t i = 0; i < count; ++i) {
      out[i] += score.penalty * std::max(0.0, ahead[i] + 1 - score.free);
    }
  }
}

const Grid<double>& Scorer::score(const Block& block) {
  const ScoreKind kind = input_.score.kind;
  if (kind == ScoreKind::kAsGiven) {
    read_scores(input_.predictions, block, p_, bad_);
    return p_;
  }
  if (kind == ScoreKind::kLac) {
    read_complements(input_.predictions, block, scores_, bad_);
    return scores_;
  }
  read_probabilities(input_.predictions, block, p_, bad_);
  if (kind == ScoreKind::kOrdinal) {
    order_.by_neighbour(p_, block.count);
  } else {
    order_.by_probability(p_, block.count);
  }
  if (kind == ScoreKind::kSaps) {
    find_top(block.count);
  }
  const double* const u =
      input_.u.empty() ? kNoDraws.data()
                       : input_.u.slice(block.first, block.count).begin();
  for (std::size_t label = 0; label < p_.n_labels(); ++label) {
    score_label(label, u, block.count);
  }
  return scores_;
}

void Scorer::find_top(std::size_t count) {
  top_.assign(count, 0);
  for (std::size_t label = 0; label < p_.n_labels(); ++label) {
    for (std::size_t i = 0; i < count; ++i) {
      top_[i] = std::max(top_[i], p_[label][i]);
    }
  }
}

void score_all_labels(const ScoreInput& input, double* scores, BadRows& bad,
                      Run& run) {
  run.for_each_block(input.n_rows(), block_rows(input.n_labels()), [&] {
    return [&, scorer = Scorer(input, bad)](const Block& block) mutable {
      scorer.score(block).copy_to(scores, input.n_rows(), block);
    };
  });
}

void find_likeliest(const ScoreInput& input, int* labels, BadRows& bad,
                    Run& run) {
  const bool is_score = input.score.kind == ScoreKind::kAsGiven;
  const double sign = is_score ? -1 : 1;
  run.for_each_block(input.n_rows(), block_rows(input.n_labels()), [&] {
    return [&, p = Grid<double>(input.n_labels(), input.n_rows())](
               const Block& block) mutable {
      (is_score ? read_scores : read_probabilities)(input.predictions, block, p,
                                                    bad);
      for (std::size_t i = 0; i < block.count; ++i) {
        std::size_t best = 0;
        for (std::size_t label = 1; label < p.n_labels(); ++label) {
          best = sign * p[label][i] > sign * p[best][i] ? label : best;
        }
        labels[block.first + i] = static_cast<int>(best + 1);
      }
    };
  });
}

void score_true_labels(const ScoreInput& input, Span<int> labels,
                       double* scores, double* predictions, BadRows& bad,
                       Run& run) {
  require(labels.size() == input.n_rows(), "the labels do not fit the rows");
  run.for_each_block(input.n_rows(), block_rows(input.n_labels()), [&] {
    return [&, scorer = Scorer(input, bad)](const Block& block) mutable {
      const Grid<double>& all = scorer.score(block);
      for (std::size_t i = 0; i < block.count; ++i) {
        const std::size_t row = block.first + i;
        const auto label = static_cast<std::size_t>(labels[row]);
        require(label < input.n_labels(), "a label is out of range");
        scores[row] = all[label][i];
        predictions[row] = scorer.prediction(label, i);
      }
    };
  });
}

}  // namespace afcp
