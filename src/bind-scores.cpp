// Gives R the scores of labels and of numeric outcomes.

#include <Rcpp.h>

#include <algorithm>

#include "convert.h"
#include "core/intervals.h"
#include "core/label_scores.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_score_all_labels(SEXP score, SEXP predictions, SEXP u,
                                int threads) {
  const afcp::ScoreInput input = afcp::as_score_input(score, predictions, u);
  Rcpp::NumericMatrix scores(Rcpp::no_init(static_cast<int>(input.n_rows()),
                                           static_cast<int>(input.n_labels())));
  afcp::BadRows bad;
  afcp::Run run = afcp::make_run(threads);
  afcp::score_all_labels(input, scores.begin(), bad, run);
  return Rcpp::List::create(
      Rcpp::Named("scores") = scores,
      Rcpp::Named("missing") = afcp::wrap_rows(bad.missing()),
      Rcpp::Named("invalid") = afcp::wrap_rows(bad.invalid()));
}

// Rows that are missing or invalid get the first label; scoring reports them.
// [[Rcpp::export(rng = false)]]
Rcpp::IntegerVector cpp_likeliest_labels(SEXP score, SEXP predictions,
                                         int threads) {
  const Rcpp::NumericVector no_draws;
  const afcp::ScoreInput input =
      afcp::as_score_input(score, predictions, no_draws);
  Rcpp::IntegerVector labels(
      Rcpp::no_init(static_cast<R_xlen_t>(input.n_rows())));
  afcp::BadRows bad;
  afcp::Run run = afcp::make_run(threads);
  afcp::find_likeliest(input, labels.begin(), bad, run);
  return labels;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_score_true_labels(SEXP score, SEXP predictions, SEXP u,
                                 SEXP labels, int threads) {
  const afcp::ScoreInput input = afcp::as_score_input(score, predictions, u);
  const auto n_rows = static_cast<R_xlen_t>(input.n_rows());
  Rcpp::NumericVector scores(Rcpp::no_init(n_rows));
  Rcpp::NumericVector predicted(Rcpp::no_init(n_rows));
  afcp::BadRows bad;
  afcp::Run run = afcp::make_run(threads);
  afcp::score_true_labels(input, afcp::as_span<int>(labels), scores.begin(),
                          predicted.begin(), bad, run);
  return Rcpp::List::create(
      Rcpp::Named("scores") = scores, Rcpp::Named("predicted") = predicted,
      Rcpp::Named("missing") = afcp::wrap_rows(bad.missing()),
      Rcpp::Named("invalid") = afcp::wrap_rows(bad.invalid()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_score_intervals(SEXP lower, SEXP upper, SEXP scale,
                                        SEXP y) {
  const afcp::PredictedBounds bounds(afcp::as_span<double>(lower),
                                     afcp::as_span<double>(upper),
                                     afcp::as_span<double>(scale));
  const afcp::Span<double> outcome = afcp::as_span<double>(y);
  afcp::require(outcome.size() == bounds.size(),
                "the bounds do not fit the outcome");
  Rcpp::NumericVector scores(Rcpp::no_init(XLENGTH(y)));
  double* const out = scores.begin();
  for (std::size_t row = 0; row < outcome.size(); ++row) {
    out[row] = bounds.score(row, outcome[row]);
  }
  return scores;
}

// The draws of runif(n), without its checks of each one's bounds.
// [[Rcpp::export]]
Rcpp::NumericVector cpp_uniform_draws(int n) {
  Rcpp::NumericVector draws(Rcpp::no_init(n));
  std::generate(draws.begin(), draws.end(), unif_rand);
  return draws;
}
