# By method_key(), so that a method has one colour in every plot. All suit
# colour-blind readers: the last is IBM's, and the rest Okabe and Ito's.
method_colours <- c(
  marginal = "#7F7F7F",
  partial_equalized = "#E69F00",
  exhaustive = "#D55E00",
  afcp = "#0072B2",
  afcp1 = "#56B4E9",
  afcp_plus = "#000000",
  afcp_tight = "#CC79A7",
  afcp_groups = "#009E73",
  equalized = "#785EF0"
)
