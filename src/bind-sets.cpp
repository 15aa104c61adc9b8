#include <Rcpp.h>

#include "core/set_text.h"
