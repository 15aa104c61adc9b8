// Finds cells in a fit's tables, or builds them when they are first needed.
#include "core/cell_finder.h"

#include <algorithm>

namespace afcp {
namespace {

// Partitions are forgotten once they hold this many rows, or this many copies
// of the sample if that is more. Each counts a few rows for its own upkeep.
constexpr std::size_t kMostBuiltRows = std::size_t{1} << 20U;
constexpr std::size_t kMostCopies = 32;
constexpr std::size_t kUpkeepRows = 32;

}  // namespace

Partition<Span> CellFinder::joint(std::size_t stratum) const {
  const Span<int> ends = tables_.joint_strata.slice(stratum, 2);
  const auto first = static_cast<std::size_t>(ends[0]);
  const std::size_t count = static_cast<std::size_t>(ends[1]) - first;
  const std::size_t width = sample_.layout().n_attributes();
  const Span<int> starts = tables_.joint.starts.slice(first, count + 1);
  return {tables_.joint.keys.slice(first * width, count * width), starts,
          tables_.joint.scores};
}

const Selection& CellFinder::subset(const Selection& selected,
                                    std::size_t bits) {
  subset_.clear();
  for (std::size_t i = 0; i < selected.size(); ++i) {
    if ((bits >> i & 1U) != 0) {
      subset_.push_back(selected[i]);
    }
  }
  return subset_;
}

Cell CellFinder::cell(const Selection& attributes, const Profile& profile) {
  if (attributes.empty()) {
    return sample_.stratum(profile.stratum);
  }
  if (attributes.size() == 1) {
    return group(attributes[0], profile);
  }
  if (method_.needs_all_jointly()) {
    return find_cell(joint(profile.stratum), attributes, profile);
  }
  const auto known = built_[profile.stratum].find(attributes);
  if (known == built_[profile.stratum].end()) {
    build(profile.stratum, attributes);
  } else {
    owner_ = known->second;
  }
  return find_cell({owner_->keys, owner_->starts, owner_->scores}, attributes,
                   profile);
}

Cell CellFinder::group(std::size_t attribute, const Profile& profile) const {
  return sample_.group(attribute, sample_.slot(profile.stratum, attribute,
                                               profile.codes[attribute]));
}

void CellFinder::build(std::size_t stratum, const Selection& attributes) {
  run_.poll();
  if (n_built_rows_ > std::max(kMostBuiltRows, kMostCopies * sample_.size())) {
    built_.assign(built_.size(), {});
    n_built_rows_ = 0;
  }
  const auto cells = std::make_shared<Partition<Owned>>();
  partition_stratum(sample_, stratum, attributes, *cells);
  n_built_rows_ += cells->scores.size() + kUpkeepRows;
  built_[stratum][attributes] = owner_ = cells;
}

}  // namespace afcp
