test_that("a finding is a warning with classes, and is kept", {
  d$y <- pmin(d$y, 6)
  warning <- tryCatch(tailindex(y ~ a, d, h = 0.1, k = 100), warning = identity)
  expect_identical(class(warning), c("tailindex_capped", "tailindex_finding", "warning", "condition"))
  expect_match(conditionMessage(warning), "See the argument `cap`.", fixed = TRUE)

  fit <- quietly(tailindex(y ~ a, d, h = 0.1, k = 100))
  expect_identical(as.list(fit$findings[1, 1:2]), unclass(warning)[c("code", "share")])
  expect_output(print(fit), "Findings:\n  capped")
  expect_identical(attr(quietly(predict(fit, list(a = 0.9))), "findings")$code[1], "capped")
  expect_silent(update(fit, cap = 6))
})

test_that("a finding's share is one of windows, or for a risk model of rows", {
  d$y <- pmin(d$y, 6)
  expect_output(print(quietly(tailindex(y ~ a, d, h = 0.1, k = 100))), "% of windows")
  expect_output(print(quietly(tail_risk(y ~ a, d, p = 0.001))), "% of rows")
})

test_that("every kind of result warns of a fill value, by its column's name", {
  d$y[1:20] <- -9999
  expect_warning(fit <- tailindex(y ~ a, d, h = 0.2, k = 50), "-9999 of 'y'.*set it to NA")
  expect_warning(tail_path(fit, list(a = 0.5)), class = "tailindex_fill_value")
  expect_warning(tail_check(fit), class = "tailindex_fill_value")
  quietly(expect_warning(tail_risk(y ~ a, d, p = 0.01), class = "tailindex_fill_value"))
})

test_that("a zero is not taken for an argument that was left out", {
  for (name in c("h", "k", "k_fraction", "neighbors", "rho", "level", "widen", "per_year", "threads", "p")) {
    expect_error(do.call(tailindex, c(list(y ~ a, d), setNames(list(0), name))), name, class = "tailindex_error")
  }
  refused(tail_risk(y ~ a, d, p = 0.1, seed = 0), "`seed`")
  refused(tailindex(y ~ periodic(a, 0), d), "`period` cannot be 0")
})

test_that("a bad argument is named", {
  refused(tailindex(y ~ a, d, k = 2.5), "`k` must be one whole number of at least 1, but is 2.5.")
  refused(tailindex(y ~ a, d, k = 5, k_fraction = 0.1), "not both")
  refused(tailindex(y ~ a + b, d, h = 1:3), "one for each of `a`, `b`, but has 3 values")
  refused(tailindex(y ~ a + b, d, h = c(a = 1)), "has the names `a`")
  refused(tailindex(y ~ a, d, metric = "taxi"), "euclidean, chebyshev")
  refused(tailindex(y ~ a, d, estimator = "pickands"), "no estimator 'pickands'")
  refused(tailindex(y ~ a, d, time = "date"), "without quotes")
  refused(tailindex(y ~ a, d, censored = b), "TRUE or FALSE")
  refused(tailindex(y ~ a, d, return_period = 10), "per_year")
  refused(tailindex(y ~ a, "d.csv"), "`data` must be a data frame")
  refused(tail_risk(y ~ a, d), "Say what to compute")
  refused(tail_risk(y ~ a, d, p = 0.01, over = "b"), "the covariates are `a`")

  fit <- tailindex(y ~ a + b, d, h = 0.2, k = 40)
  refused(predict(fit, spots, level = 0.9), "no argument `level`")
  refused(predict(fit, c(0.5, 0.5)), "`newdata` must be a data frame")
  refused(predict(fit, list(a = 1:2, b = 1)), "differ in length")
  refused(predict(fit, spots, grid = 5), "not both")
  refused(predict(fit, grid = list(a = 1:3, b = c(1, 2, 4))), "even steps for `b`")
  refused(predict(fit, grid = 0.5), "`grid` must be TRUE")
  refused(predict(fit, grid = 1e6), "cannot hold 1,000,000,000,000 points")
  refused(tail_path(fit), "give it as `newdata`")
  refused(tail_check(d), "must come from tailindex()")
})

test_that("many covariates need points only to choose for", {
  wide <- data.frame(matrix(runif(9000), 1000), y = d$y[1:1000])
  expect_identical(predict(quietly(tailindex(y ~ ., wide, h = 9, k = 40)), wide[1, ])$m, 1000L)
  refused(tailindex(y ~ ., wide), "as `at`")
})
