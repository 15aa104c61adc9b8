library(testthat)
library(afcp)

test_check("afcp")
