// Gives the checksum that tells a damaged fit from a sound one.
#include <Rcpp.h>

#include <cstdint>
#include <cstring>
#include <string>

namespace {

// A checksum of an R object's structure and contents that is the same on every
// platform. Saved fits hold one, so its definition is part of their format.
class Checksum {
 public:
  void add_object(SEXP x, int depth) {
    add(static_cast<std::uint64_t>(TYPEOF(x)));
    if (depth == kDeepest || !has_contents(x)) {
      return;
    }
    add_object(Rf_getAttrib(x, R_ClassSymbol), depth + 1);
    add_object(Rf_getAttrib(x, R_DimSymbol), depth + 1);
    switch (TYPEOF(x)) {
      case LGLSXP:
        return add_numbers<std::uint32_t>(LOGICAL_RO(x), XLENGTH(x));
      case INTSXP:
        return add_numbers<std::uint32_t>(INTEGER_RO(x), XLENGTH(x));
      case REALSXP:
        return add_numbers<std::uint64_t>(REAL_RO(x), XLENGTH(x));
      case STRSXP:
        return sample(XLENGTH(x),
                      [&](R_xlen_t i) { add_text(STRING_ELT(x, i)); });
      case VECSXP:
        add_object(Rf_getAttrib(x, R_NamesSymbol), depth + 1);
        return sample(XLENGTH(x), [&](R_xlen_t i) {
          add_object(VECTOR_ELT(x, i), depth + 1);
        });
      case LANGSXP:
        return add_call(x, depth);
      default:
        return;
    }
  }

  std::uint64_t value() const { return value_; }

 private:
  static constexpr int kDeepest = 100;
  static constexpr R_xlen_t kMostRead = 2048;

  static bool has_contents(SEXP x) {
    return Rf_isVector(x) == TRUE || TYPEOF(x) == LANGSXP;
  }

  // Of a call's names only the function's is read, since R may translate a
  // column's name when it loads the fit in another locale.
  void add_call(SEXP call, int depth) {
    if (TYPEOF(CAR(call)) == SYMSXP) {
      add_text(PRINTNAME(CAR(call)));
    }
    for (SEXP rest = CDR(call); rest != R_NilValue; rest = CDR(rest)) {
      add_object(CAR(rest), depth + 1);
    }
  }

  void add(std::uint64_t word) {
    value_ = (value_ ^ word) * 0x9E3779B97F4A7C15U;
    value_ ^= value_ >> 32U;
  }

  // Reads a long vector at even steps, so that the cost has a bound.
  template <typename Read>
  void sample(R_xlen_t length, Read read) {
    add(static_cast<std::uint64_t>(length));
    const R_xlen_t step = (length + kMostRead - 1) / kMostRead;
    for (R_xlen_t i = 0; i < length; i += step) {
      read(i);
    }
  }

  template <typename Bits, typename T>
  void add_numbers(const T* values, R_xlen_t length) {
    sample(length, [&](R_xlen_t i) {
      Bits bits = 0;
      std::memcpy(&bits, &values[i], sizeof bits);
      add(bits);
    });
  }

  void add_text(SEXP text) {
    add(text == NA_STRING ? 256 : 257);
    for (const char* byte = CHAR(text); *byte != '\0'; ++byte) {
      add(static_cast<unsigned char>(*byte));
    }
  }

  std::uint64_t value_ = 1;
};

}  // namespace

// [[Rcpp::export(rng = false)]]
std::string cpp_checksum(SEXP x) {
  Checksum checksum;
  checksum.add_object(x, 0);
  return std::to_string(checksum.value());
}
