// Lets R read and rewrite the text of sets.

#include <Rcpp.h>

#include <algorithm>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "convert.h"
#include "core/bit_rows.h"
#include "core/hints.h"
#include "core/set_text.h"

// The functions that read sets take the distinct ones as `text`, and where they
// need them each row's place among those, from 1. They give their `value`, or
// else a `stray` part of the text that is no label.
namespace {

using Members = afcp::SetText::Members;

std::string_view utf8_of(SEXP string) {
  const char* const text = Rf_translateCharUTF8(string);
  return text == CHAR(string)
             ? std::string_view(text, static_cast<std::size_t>(LENGTH(string)))
             : std::string_view(text);
}

SEXP string_of(std::string_view text) {
  afcp::require(text.size() < std::size_t{std::numeric_limits<int>::max()},
                "a set is too long to write");
  return Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()), CE_UTF8);
}

Rcpp::CharacterVector strings_of(const std::vector<std::string_view>& texts) {
  Rcpp::CharacterVector out(static_cast<R_xlen_t>(texts.size()));
  for (std::size_t i = 0; i < texts.size(); ++i) {
    SET_STRING_ELT(out, static_cast<R_xlen_t>(i), string_of(texts[i]));
  }
  return out;
}

afcp::SetText spelling_of(const Rcpp::CharacterVector& labels) {
  std::vector<std::string> texts;
  for (R_xlen_t i = 0; i < labels.size(); ++i) {
    texts.emplace_back(utf8_of(STRING_ELT(labels, i)));
  }
  return afcp::SetText(texts);
}

class SetReader {
 public:
  SetReader(const Rcpp::CharacterVector& text,
            const Rcpp::CharacterVector& labels)
      : text_(text), spelling_(spelling_of(labels)) {}

  bool is_missing(R_xlen_t set) const {
    return STRING_ELT(text_, set) == NA_STRING;
  }

  // Null for a set that is missing or can't be read. Good until the next call.
  Members* read(R_xlen_t set) {
    if (set % 1024 == 1023) {
      Rcpp::checkUserInterrupt();
    }
    if (is_missing(set)) {
      return nullptr;
    }
    std::string_view stray;
    if (spelling_.read(utf8_of(STRING_ELT(text_, set)), members_, stray)) {
      return &members_;
    }
    if (stray_.isNULL()) {
      stray_ = strings_of({stray});
    }
    return nullptr;
  }

  afcp::BitRows read_all() {
    afcp::BitRows rows(static_cast<std::size_t>(text_.size()),
                       spelling_.items().size());
    for (R_xlen_t set = 0; set < text_.size(); ++set) {
      if (const Members* const members = read(set)) {
        for (const std::size_t label : *members) {
          rows.insert(static_cast<std::size_t>(set), label);
        }
      }
    }
    return rows;
  }

  SEXP write(const Members& members) {
    spelling_.write(members, written_);
    return string_of(written_);
  }

  Rcpp::List result(SEXP value) const {
    return Rcpp::List::create(Rcpp::Named("value") = value,
                              Rcpp::Named("stray") = stray_);
  }

 private:
  Rcpp::CharacterVector text_;
  afcp::SetText spelling_;
  Members members_;
  std::string written_;
  Rcpp::RObject stray_;
};

// A place from 1, as one from 0.
std::size_t index_of(int place, R_xlen_t size) {
  afcp::require(place >= 1 && place <= size, "a place is out of range");
  return static_cast<std::size_t>(place - 1);
}

}  // namespace

// How wrap_bit_rows() is to spell sets of these labels.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_set_wording(const Rcpp::CharacterVector& labels) {
  const afcp::SetText spelling = spelling_of(labels);
  const std::vector<std::string>& items = spelling.items();
  std::string empty;
  spelling.write({}, empty);
  return Rcpp::List::create(
      Rcpp::Named("items") = strings_of({items.begin(), items.end()}),
      Rcpp::Named("open") = std::string(afcp::SetText::kOpen),
      Rcpp::Named("separator") = std::string(afcp::SetText::kSeparator),
      Rcpp::Named("close") = std::string(afcp::SetText::kClose),
      Rcpp::Named("empty") = empty);
}

// Whether each row's set holds its label. A label's code counts from 1, and 0
// is one that no set holds.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sets_hold(const Rcpp::CharacterVector& text,
                         const Rcpp::CharacterVector& labels,
                         const Rcpp::IntegerVector& places,
                         const Rcpp::IntegerVector& codes) {
  afcp::require(places.size() == codes.size(), "the labels do not fit");
  SetReader reader(text, labels);
  const afcp::BitRows sets = reader.read_all();
  Rcpp::LogicalVector held(places.size());
  for (R_xlen_t row = 0; row < places.size(); ++row) {
    const std::size_t set = index_of(places[row], text.size());
    if (codes[row] == NA_INTEGER || reader.is_missing(places[row] - 1)) {
      held[row] = NA_LOGICAL;
    } else if (codes[row] != 0) {
      held[row] = sets.contains(set, index_of(codes[row], labels.size()));
    }
  }
  return reader.result(held);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sets_matrix(const Rcpp::CharacterVector& text,
                           const Rcpp::CharacterVector& labels,
                           const Rcpp::IntegerVector& places) {
  SetReader reader(text, labels);
  const afcp::BitRows sets = reader.read_all();
  const auto n_rows = static_cast<std::size_t>(places.size());
  std::vector<std::size_t> missing_rows;
  for (R_xlen_t row = 0; row < places.size(); ++row) {
    const std::size_t set = index_of(places[row], text.size());
    if (reader.is_missing(static_cast<R_xlen_t>(set))) {
      missing_rows.push_back(static_cast<std::size_t>(row));
    }
  }

  Rcpp::LogicalMatrix matrix(
      Rcpp::no_init(static_cast<int>(n_rows), static_cast<int>(labels.size())));
  matrix.attr("dimnames") = Rcpp::List::create(R_NilValue, labels);
  // One word of every row, side by side, so that a column's loop vectorises.
  std::vector<afcp::BitRows::Word> words(n_rows);
  const afcp::BitRows::Word* const word = words.data();
  const int* const place = places.begin();
  int* column = matrix.begin();
  for (std::size_t label = 0; label < static_cast<std::size_t>(labels.size());
       ++label, column += n_rows) {
    const std::size_t bit = label % afcp::BitRows::kWordBits;
    for (std::size_t row = 0; bit == 0 && row < n_rows; ++row) {
      const auto set = static_cast<std::size_t>(place[row] - 1);
      words[row] = sets.row(set)[label / afcp::BitRows::kWordBits];
    }
    AFCP_SIMD
    for (std::size_t row = 0; row < n_rows; ++row) {
      column[row] = word[row] >> bit & 1;
    }
    for (const std::size_t row : missing_rows) {
      column[row] = NA_LOGICAL;
    }
  }
  return reader.result(matrix);
}

// The labels of each set, as it lists them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sets_list(const Rcpp::CharacterVector& text,
                         const Rcpp::CharacterVector& labels) {
  SetReader reader(text, labels);
  Rcpp::List sets(text.size());
  for (R_xlen_t set = 0; set < text.size(); ++set) {
    const Members* const members = reader.read(set);
    if (members == nullptr) {
      sets[set] = Rcpp::CharacterVector::create(NA_STRING);
      continue;
    }
    Rcpp::CharacterVector listed(static_cast<R_xlen_t>(members->size()));
    R_xlen_t next = 0;
    for (const R_xlen_t label : *members) {
      SET_STRING_ELT(listed, next++, STRING_ELT(labels, label));
    }
    sets[set] = listed;
  }
  return reader.result(sets);
}

// The same for sets whose labels are not known. Text that is no set gives NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sets_split(const Rcpp::CharacterVector& text) {
  Rcpp::List sets(text.size());
  std::vector<std::string> labels;
  for (R_xlen_t set = 0; set < text.size(); ++set) {
    SEXP string = STRING_ELT(text, set);
    if (string == NA_STRING) {
      sets[set] = Rcpp::CharacterVector::create(NA_STRING);
    } else if (afcp::SetText::split(utf8_of(string), labels)) {
      sets[set] = strings_of({labels.begin(), labels.end()});
    }
  }
  return sets;
}

// Each set in label order. Text that can't be read stays as it is.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sets_sort(const Rcpp::CharacterVector& text,
                         const Rcpp::CharacterVector& labels) {
  SetReader reader(text, labels);
  Rcpp::CharacterVector sorted = Rcpp::clone(text);
  for (R_xlen_t set = 0; set < text.size(); ++set) {
    Members* const members = reader.read(set);
    if (members != nullptr &&
        !std::is_sorted(members->begin(), members->end())) {
      std::sort(members->begin(), members->end());
      SET_STRING_ELT(sorted, set, reader.write(*members));
    }
  }
  return reader.result(sorted);
}

// Each row's set with its likeliest label first: that of the highest
// probability, or of the lowest precomputed score. Ties go in label order.
// [[Rcpp::export(rng = false)]]
Rcpp::CharacterVector cpp_sets_rank(const Rcpp::CharacterVector& text,
                                    const Rcpp::CharacterVector& labels,
                                    SEXP score, SEXP predictions, SEXP u) {
  const afcp::ScoreInput input = afcp::as_score_input(score, predictions, u);
  afcp::require(input.n_rows() == static_cast<std::size_t>(text.size()) &&
                    input.n_labels() == static_cast<std::size_t>(labels.size()),
                "the predictions do not fit the sets");
  const bool are_scores = input.score.kind == afcp::ScoreKind::kAsGiven;
  const auto read_block =
      are_scores ? afcp::read_scores : afcp::read_probabilities;

  SetReader reader(text, labels);
  Rcpp::CharacterVector ranked = Rcpp::clone(text);
  afcp::Grid<double> values(input.n_labels(), input.n_rows());
  std::vector<double> keys(input.n_labels());
  const auto is_ahead = [&keys](std::size_t a, std::size_t b) {
    return keys[a] != keys[b] ? keys[a] < keys[b] : a < b;
  };
  afcp::BadRows bad;
  const std::size_t step = afcp::block_rows(input.n_labels());
  for (std::size_t first = 0; first < input.n_rows(); first += step) {
    const afcp::Block block{first, std::min(step, input.n_rows() - first)};
    read_block(input.predictions, block, values, bad);
    for (std::size_t i = 0; i < block.count; ++i) {
      const auto row = static_cast<R_xlen_t>(first + i);
      Members* const members = reader.read(row);
      if (members == nullptr || members->size() < 2) {
        continue;
      }
      for (const std::size_t label : *members) {
        keys[label] = are_scores ? values[label][i] : -values[label][i];
      }
      std::sort(members->begin(), members->end(), is_ahead);
      SET_STRING_ELT(ranked, row, reader.write(*members));
    }
  }
  return ranked;
}
