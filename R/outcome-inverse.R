# Takes intervals back from a transformed outcome to its own scale.

# How to undo `expr`, outermost call first; NULL if that can't be read from it.
# Each step has its `undo`, whether it is `rising`, and the `least` it gives.
undoing_steps <- function(expr) {
  if (is.symbol(expr)) {
    return(list())
  }
  arguments <- as.list(expr)[-1]
  place <- which(vapply(arguments, is.language, NA))
  if (length(place) != 1 || !all(vapply(arguments[-place], is_constant, NA))) {
    return(NULL)
  }
  is_first <- place == 1 && !identical(names(arguments)[1], "base")
  step <- undoing_step(rlang::call_name(expr),
                       unlist(arguments[-place], use.names = FALSE), is_first)
  inner <- undoing_steps(arguments[[place]])
  if (!is.null(step) && !is.null(inner)) c(list(step), inner)
}

is_constant <- function(x) {
  is.numeric(x) && length(x) == 1 && is.finite(x)
}

# `k` is the call's constant, if any; `is_first` says that the outcome leads.
undoing_step <- function(name, k, is_first) {
  step <- function(undo, rising = TRUE, least = -Inf) {
    list(undo = undo, rising = rising, least = least)
  }
  if (is.null(k)) {
    return(switch(name,
      "(" = , I = , "+" = , as.numeric = , as.double = step(identity),
      "-" = step(`-`, rising = FALSE),
      log = step(exp),
      log1p = step(expm1),
      log2 = step(function(z) 2^z),
      log10 = step(function(z) 10^z),
      sqrt = step(function(z) z^2, least = 0)
    ))
  }
  switch(name,
    "+" = step(function(z) z - k),
    "-" = step(function(z) if (is_first) z + k else k - z, is_first),
    "*" = if (k != 0) step(function(z) z / k, k > 0),
    "/" = if (is_first) step(function(z) z * k, k > 0),
    log = if (is_first) step(function(z) k^z, k > 1)
  )
}

# `ends` holds the `lower`, `upper` and `point` of each row.
undo_ends <- function(ends, units) {
  is_read <- is.null(units$inverse)
  steps <- if (is_read) units$undo else list(inverse_step(units$inverse, ends))
  undone <- Reduce(undo_one_step, steps, ends)
  if (!is_transformed(units$outcome)) {
    return(undone)
  }
  rising <- sum(!vapply(steps, `[[`, NA, "rising")) %% 2 == 0
  forward <- rising_transformation(units$outcome, rising)
  bounds <- if (rising) ends else list(lower = -ends$upper, upper = -ends$lower)
  lower <- 0 - last_within(function(y) -forward(-y), -bounds$lower,
                           -undone$lower)
  upper <- last_within(forward, bounds$upper, undone$upper)
  # A user's inverse is the authority, so its ends only move outward.
  undone$lower <- if (is_read) lower else pmin(lower, undone$lower)
  undone$upper <- if (is_read) upper else pmax(upper, undone$upper)
  undone
}

undo_one_step <- function(ends, step) {
  if (step$least > -Inf) {
    empty <- which(ends$upper < step$least)
    ends$lower[empty] <- ends$upper[empty] <- NA
  }
  undone <- lapply(ends, function(z) {
    if (!is.null(z)) step$undo(pmax(z, step$least))
  })
  if (!step$rising) {
    undone[c("lower", "upper")] <- undone[c("upper", "lower")]
  }
  undone
}

# The outcome as a function of its column, negated if need be so that it rises.
rising_transformation <- function(outcome, rising) {
  function(y) {
    column <- stats::setNames(list(y), variable_columns(outcome))
    z <- as.double(suppressWarnings(eval(outcome$expr, column, baseenv())))
    if (rising) z else -z
  }
}

# The largest y with forward(y) <= bound, as doubles compute it. The `guess` is
# off by rounding: exp(log(5)) is under 5, and would leave out an outcome of 5
# whose score ties with the threshold. A guess that is far off is left alone.
last_within <- function(forward, bound, guess) {
  holds <- function(y, rows) (forward(y) <= bound[rows]) %in% TRUE
  near <- far <- guess
  rows <- which(is.finite(guess) & is.finite(bound))
  outward <- logical(length(guess))
  outward[rows] <- holds(guess[rows], rows)

  # Stride away from the guess until the answer changes, and then bisect.
  stride <- pmax(abs(guess) * .Machine$double.eps, .Machine$double.xmin)
  is_found <- logical(length(guess))
  while (length(rows) > 0) {
    near[rows] <- far[rows]
    far[rows] <- guess[rows] + (2 * outward[rows] - 1) * stride[rows]
    is_found[rows] <- holds(far[rows], rows) != outward[rows]
    stride[rows] <- 4 * stride[rows]
    is_close <- stride[rows] < 1e-6 * pmax(abs(guess[rows]), 1)
    rows <- rows[!is_found[rows] & is_close]
  }
  inside <- pmin(near, far)
  outside <- pmax(near, far)
  rows <- which(is_found)
  while (length(rows) > 0) {
    middle <- inside[rows] + (outside[rows] - inside[rows]) / 2
    is_open <- middle > inside[rows] & middle < outside[rows]
    rows <- rows[is_open]
    middle <- middle[is_open]
    is_in <- holds(middle, rows)
    inside[rows[is_in]] <- middle[is_in]
    outside[rows[!is_in]] <- middle[!is_in]
  }
  replace(guess, is_found, inside[is_found])
}

# A user's inverse must be monotone between the ends, not only at them.
inverse_step <- function(inverse, ends) {
  z <- unlist(ends, use.names = FALSE)
  finite <- z[is.finite(z)]
  if (length(finite) > 0) {
    z <- c(z, seq(min(finite), max(finite), length.out = 1000))
  }
  z <- sort(z)
  y <- apply_inverse(inverse, z)
  is_sorted <- function(y) {
    isTRUE(all(y == cummax(y) | cummax(y) - y <= 1e-10 * abs(y)))
  }
  rising <- is_sorted(y)
  if (!rising && !is_sorted(-y)) {
    abort_afcp(
      c("{.arg inverse} must only rise, or only fall, from {signif(z[1], 3)} to
         {signif(z[length(z)], 3)}, which the intervals span.",
        x = if (anyNA(y)) "It gives no number for {signif(z[is.na(y)][1], 3)}.",
        i = "Hold it at the edge of its range, as in
             {.code function(z) pmax(z, 0)^2}."),
      "inverse"
    )
  }
  list(undo = function(z) apply_inverse(inverse, z), rising = rising,
       least = -Inf)
}

apply_inverse <- function(inverse, z) {
  known <- which(!is.na(z))
  if (length(known) == 0) {
    return(z)
  }
  y <- with_context(inverse(z[known]), "{.arg inverse} failed.", "inverse")
  if (!is.numeric(y) || length(y) != length(known)) {
    abort_afcp(
      "{.arg inverse} must give a number for each that it is given, not
       {show_object(y)}.",
      "inverse"
    )
  }
  replace(z, known, as.double(y))
}
