// Calibrates marginal(), and gives its one threshold, its p-values and its
// audit.
#include "core/marginal_method.h"

#include <optional>

#include "core/budget_report.h"
#include "core/sum.h"

namespace afcp {
namespace {

class MarginalJudge final : public Judge {
 public:
  MarginalJudge(const MarginalMethod& method, const Sample& sample,
                const Tables<Span>& tables, Run& run)
      : method_(method), sample_(sample), tables_(tables), run_(run) {}

  void plan(const Profile& profile, Plan& plan) override {
    plan.thresholds.fill(threshold(profile.stratum));
    if (plan.wants_cells) {
      for (std::vector<Cell>& cells : plan.cells) {
        cells.assign(1, cell(profile.stratum));
      }
    }
  }

  Selection deciding(const std::vector<Span<int>>& /*codes*/) const override {
    return {};
  }

  bool list(std::size_t stratum, std::size_t /*most*/,
            std::vector<Lookup>& lookups) override {
    lookups.emplace_back().otherwise.fill(threshold(stratum));
    return true;
  }

  Report report(std::size_t stratum) override {
    Walker& walker =
        walker_ ? *walker_ : walker_.emplace(method_.budgets(), sample_, run_);
    Walk walk = walker.walk_everyone(stratum);
    ReportWriter writer(walker, stratum, walk.everyone, std::move(walk.missed));
    for (std::size_t a = 0; a < sample_.layout().n_attributes(); ++a) {
      writer.add(a, walker.walk_apart(stratum, a));
    }
    return writer.finish();
  }

 private:
  double threshold(std::size_t stratum) const {
    return method_.marginal_threshold(sample_, tables_, stratum);
  }

  Cell cell(std::size_t stratum) const {
    require(method_.budgets().confidence.level == 0,
            "the method has no p-values");
    const Cell rows = sample_.stratum(stratum);
    const Span<double> ranks = tables_.marginals.effective_ranks;
    if (tables_.weights.empty() && tables_.clusters.empty()) {
      return rows;
    }
    const auto first =
        static_cast<std::size_t>(tables_.stratum_starts[stratum]);
    return Cell(rows.scores(), ranks.slice(first, rows.size()).begin());
  }

  const MarginalMethod& method_;
  const Sample& sample_;
  const Tables<Span>& tables_;
  Run& run_;
  std::optional<Walker> walker_;  // Only reports need it.
};

void store_effective_ranks(const Walker& walker, Sink<double>& table) {
  const Sample& sample = walker.sample();
  double* next = table.allocate(sample.size());
  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    const Weights weights = sample.weights(stratum);
    const GroupSize size = walker.rows(stratum).everyone();
    Sum total;
    for (std::size_t row = 0; row < static_cast<std::size_t>(size.n_rows);
         ++row) {
      total.add(weights[row]);
      *next++ = total.value() / size.unit;
    }
  }
}

}  // namespace

void store_marginals(const Walker& walker, const std::vector<Group>& everyone,
                     Marginals<Sink>& marginals) {
  double* threshold = marginals.thresholds.allocate(everyone.size());
  double* size = marginals.effective_sizes.allocate(everyone.size());
  for (const Group& group : everyone) {
    *threshold++ = group.record;
    *size++ = group.size.effective();
  }
  if (walker.certifier().is_asked()) {
    marginals.delta.assign({walker.certifier().delta()});
  }
}

void MarginalMethod::calibrate(const Sample& sample, Tables<Sink>& tables,
                               Run& run) const {
  const Walker walker(budgets_, sample, run);
  std::vector<Group> everyone;
  for (std::size_t stratum = 0; stratum < sample.layout().n_strata();
       ++stratum) {
    everyone.push_back(walker.walk_everyone(stratum).everyone);
  }
  store_marginals(walker, everyone, tables.marginals);
  if (!walker.certifier().is_asked() &&
      !(tables.weights.empty() && tables.clusters.empty())) {
    store_effective_ranks(walker, tables.marginals.effective_ranks);
  }
}

std::unique_ptr<Judge> MarginalMethod::judge(const Sample& sample,
                                             const Tables<Span>& tables,
                                             std::size_t /*n_rows*/,
                                             Run& run) const {
  return std::make_unique<MarginalJudge>(*this, sample, tables, run);
}

}  // namespace afcp
