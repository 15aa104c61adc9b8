# All that R knows of each method. `src/convert-method.cpp` has its rule.
#
# reads_groups   whether groups bear on its thresholds: all but marginal()
# is_adaptive    whether what is protected is found from the data
# is_joint       whether protected attributes are calibrated in joint cells
# own_flags      whether it selects by the rule that flags groups in reports
# has_budgets    whether it is a walk with budgets, and so has no p-values
# variant        function(fit): the name that a plot tells apart by colour
# effect         function(fit): what it does for a protected group, in words
# promise        function(fit, attributes): a report's words for its guarantee
# unpromised     and for the groups that this leaves out
# unseen         what it does with a value that calibration never saw
new_method <- function(effect, promise, reads_groups = TRUE,
                       is_adaptive = FALSE, is_joint = FALSE, own_flags = FALSE,
                       has_budgets = FALSE, variant = function(fit) fit$method,
                       unpromised = "groups other than those named above",
                       unseen = "Each such row is a group of one. Where that
                         group is protected, its threshold is infinite.") {
  as.list(environment())
}

method_table <- list(
  marginal = new_method(
    function(fit) "protects no group.",
    function(fit, attributes) NULL,
    reads_groups = FALSE, unpromised = "any group"
  ),
  partial_equalized = new_method(
    function(fit) "gives a row the largest of its groups' thresholds.",
    function(fit, attributes) {
      paste0("The same holds in each group of ", attributes, ".")
    }
  ),
  exhaustive = new_method(
    function(fit) "gives each combination of groups its own threshold.",
    function(fit, attributes) {
      paste0("The same holds in each combination of ", attributes, ".")
    },
    is_joint = TRUE
  ),
  afcp = new_method(
    function(fit) {
      if (!fit$tight) {
        "gives a protected group its own threshold, where that is larger."
      } else if (fit$max_attributes > 1) {
        "gives each combination of protected groups its own threshold."
      } else {
        "gives a protected group its own threshold."
      }
    },
    function(fit, attributes) {
      paste0(
        "The method looks among ", attributes, " for the attribute whose ",
        "groups fare worst, afresh for each case and possible outcome. Among ",
        "the cases whose true outcome leads to one choice, the same holds ",
        "in each group of the attribute chosen."
      )
    },
    is_adaptive = TRUE, is_joint = TRUE,
    unpromised = "the groups of an attribute that was not selected",
    variant = function(fit) {
      if (fit$max_attributes > 1) {
        "afcp_plus"
      } else if (fit$test_level == 1) {
        "afcp1"
      } else if (fit$tight && fit$task != "outliers") {
        "afcp_tight"
      } else {
        "afcp"
      }
    }
  ),
  afcp_groups = new_method(
    function(fit) {
      "gives a protected group its own threshold, where that is larger."
    },
    function(fit, attributes) {
      paste0(
        "The same holds in each group of ", attributes, " that the ",
        "calibration rows show to fall clearly short. In the others the ",
        "shortfall is bounded, though loosely in a small group."
      )
    },
    is_adaptive = TRUE, own_flags = TRUE
  ),
  equalized = new_method(
    function(fit) "gives a row the largest of its groups' thresholds.",
    function(fit, attributes) budget_sentences(fit),
    has_budgets = TRUE,
    unseen = "Such a group is too small for a promise of its own."
  )
)

method_of <- function(fit) {
  method_table[[fit$method]]
}

is_adaptive <- function(fit) {
  method_of(fit)$is_adaptive
}

method_key <- function(fit) {
  method_of(fit)$variant(fit)
}
