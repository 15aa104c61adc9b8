// Finds the calibration rows that a new row is compared with.
#ifndef AFCP_CORE_CELL_FINDER_H_
#define AFCP_CORE_CELL_FINDER_H_

#include <cstddef>
#include <map>
#include <memory>
#include <vector>

#include "core/cell_method.h"
#include "core/partition.h"

namespace afcp {

// Finds the cells that a selection stands for. Each thread has its own.
class CellFinder {
 public:
  CellFinder(const CellMethod& method, const Sample& sample,
             const Tables<Span>& tables, Run& run)
      : method_(method),
        sample_(sample),
        tables_(tables),
        run_(run),
        built_(sample.layout().n_strata()) {}

  // Calls visit(cell) for each, the smallest first, until it returns false.
  template <typename Visit>
  void for_each_cell(const Selection& selected, const Profile& profile,
                     Visit visit) {
    const Cells cells = method_.cells();
    if (cells == Cells::kSubsets) {
      for (std::size_t bits = std::size_t{1} << selected.size(); bits-- > 0;) {
        if (!visit(cell(subset(selected, bits), profile))) {
          return;
        }
      }
    } else if (cells == Cells::kJoint) {
      visit(cell(selected, profile));
    } else {
      for (const std::size_t attribute : selected) {
        if (!visit(group(attribute, profile))) {
          return;
        }
      }
      if (cells == Cells::kEmptyAndSingles) {
        visit(sample_.stratum(profile.stratum));
      }
    }
  }

  // What owns the scores of the cell last visited, unless the fit does. Without
  // a copy of it, they last only until the next cell is found.
  const std::shared_ptr<const Partition<Owned>>& owner() const {
    return owner_;
  }

  // The cells of all the attributes, for a method that stores them.
  Partition<Span> joint(std::size_t stratum) const;

 private:
  const Selection& subset(const Selection& selected, std::size_t bits);
  Cell cell(const Selection& attributes, const Profile& profile);
  Cell group(std::size_t attribute, const Profile& profile) const;
  void build(std::size_t stratum, const Selection& attributes);

  const CellMethod& method_;
  const Sample& sample_;
  const Tables<Span>& tables_;
  Run& run_;
  Selection subset_;

  // The sets of attributes that a rule can select are too many to tabulate, so
  // a stratum is split by one when a row first needs it.
  std::vector<std::map<Selection, std::shared_ptr<const Partition<Owned>>>>
      built_;
  std::size_t n_built_rows_ = 0;
  std::shared_ptr<const Partition<Owned>> owner_;
};

}  // namespace afcp

#endif  // AFCP_CORE_CELL_FINDER_H_
