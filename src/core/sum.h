// A running total of weights that does not drift.
#ifndef AFCP_CORE_SUM_H_
#define AFCP_CORE_SUM_H_

namespace afcp {

// Keeps what each addition rounds away (Knuth's two-sum). Where a budget is met
// exactly, the threshold would otherwise depend on the order of the rows.
class Sum {
 public:
  void add(double term) {
    const double total = total_ + term;
    const double added = total - total_;
    error_ += (total_ - (total - added)) + (term - added);
    total_ = total;
  }

  double value() const { return total_ + error_; }

 private:
  double total_ = 0;
  double error_ = 0;
};

}  // namespace afcp

#endif  // AFCP_CORE_SUM_H_
