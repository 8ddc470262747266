library(testthat)
library(tailindex)

test_check("tailindex")
