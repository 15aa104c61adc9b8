// The order in which a row's labels are ranked.

#ifndef AFCP_CORE_LABEL_ORDER_H_
#define AFCP_CORE_LABEL_ORDER_H_

#include <cstddef>
#include <vector>

#include "core/grid.h"

namespace afcp {

// Puts each row's labels in order, and gives every label the number of labels
// ahead of it and the sum of their probabilities. Every path adds from the
// first label on, so all of them agree to the last bit.
class LabelOrder {
 public:
  LabelOrder(std::size_t n_labels, std::size_t n_rows);

  // From the likeliest label down, ties in label order.
  void by_probability(const Grid<double>& p, std::size_t count);

  // Outward from the likeliest label, taking the likelier neighbour each time;
  // a tie goes to the lower label.
  void by_neighbour(const Grid<double>& p, std::size_t count);

  const double* ahead(std::size_t label) const { return ahead_[label]; }
  const double* before(std::size_t label) const { return before_[label]; }

 private:
  struct Entry {
    double p;
    std::size_t label;
  };

  void order_few(const Grid<double>& p, std::size_t count);
  void read_row(const Grid<double>& p, std::size_t i);
  void sort_row();
  void grow_row();
  void write_row(std::size_t i);

  Grid<double> ahead_;
  Grid<double> before_;
  Grid<double> running_;  // For a few labels: by place, not by label.
  std::vector<double> row_;
  std::vector<Entry> order_;
  std::vector<std::size_t> buckets_;
  std::vector<std::size_t> bucket_ends_;
};

}  // namespace afcp

#endif  // AFCP_CORE_LABEL_ORDER_H_
