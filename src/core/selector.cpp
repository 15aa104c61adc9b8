#include "core/selector.h"

#include <numeric>

namespace afcp {

Selector::Selector(const Fit& fit, Run& run) : fit_(fit), run_(run) {
  for (const State state : kStates) {
    verdicts_[state].resize(fit.layout().n_attributes());
    selected_[state].resize(fit.layout().n_attributes());
    std::iota(selected_[state].begin(), selected_[state].end(), std::size_t{0});
  }
}

const ByState<Selection>& Selector::select(const Profile& profile) {
  const SelectionRule* rule = fit_.method().rule.get();
  if (rule == nullptr) {
    return selected_;
  }
  const Layout& layout = fit_.layout();
  for (std::size_t attribute = 0;
       profile.codes != nullptr && attribute < layout.n_attributes();
       ++attribute) {
    const int* verdicts = fit_.verdicts(profile.slot(layout, attribute));
    verdicts_[kBelow][attribute] = verdicts[kBelow];
    verdicts_[kAt][attribute] = verdicts[kAt];
    verdicts_[kAbove][attribute] = verdicts[kAbove];
  }
  for (const State state : kStates) {
    selected_[state].clear();
    rule->select(verdicts_[state], selected_[state]);
  }
  return selected_;
}

void Selector::append_cells(const Selection& selected, const Profile& profile,
                            std::vector<Cell>& cells) {
  switch (fit_.method().cells) {
    case Cells::kJoint:
      cells.push_back(cell(selected, profile));
      break;
    case Cells::kEmptyAndSingles:
      cells.push_back(fit_.sample().stratum(profile.stratum));
      [[fallthrough]];
    case Cells::kSingles:
      for (const std::size_t attribute : selected) {
        cells.push_back(group(attribute, profile));
      }
      break;
    case Cells::kSubsets:
      for (std::size_t bits = 0; bits >> selected.size() == 0; ++bits) {
        subset_.clear();
        for (std::size_t i = 0; i < selected.size(); ++i) {
          if ((bits >> i & 1U) != 0) {
            subset_.push_back(selected[i]);
          }
        }
        cells.push_back(cell(subset_, profile));
      }
      break;
  }
}

Cell Selector::cell(const Selection& attributes, const Profile& profile) {
  if (attributes.empty()) {
    return fit_.sample().stratum(profile.stratum);
  }
  if (attributes.size() == 1) {
    return group(attributes[0], profile);
  }
  auto known = partitions_.find(attributes);
  if (known == partitions_.end()) {
    run_.poll();
    known = partitions_.emplace(attributes, fit_.partition(attributes)).first;
  }
  return find_cell(known->second, attributes, profile);
}

Cell Selector::group(std::size_t attribute, const Profile& profile) const {
  return fit_.sample().group(
      profile.stratum, attribute,
      static_cast<std::size_t>(profile.codes[attribute]));
}

}  // namespace afcp
