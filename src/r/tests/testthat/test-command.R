test_that("h, k and the grid are chosen as by the command", {
  fit <- tailindex(y ~ a + b, d)
  expect_as_command(predict(fit, grid = TRUE), command("estimate", d, "--y y --x a,b"))
  expect_identical(fit$chosen, c("h", "k", "widen"))
})

test_that("choices for given points and a measure are the command's", {
  points <- data.frame(a = c(0.1, 0.2))
  fit <- quietly(tailindex(y ~ a, d, p = 0.0001, estimator = "hz", rho = "auto", at = points))
  flags <- "--y y --x a --p 0.0001 --estimator hz --rho auto --point 0.1 --point 0.2"
  expect_as_command(quietly(predict(fit, points)), command("estimate", d, flags))
})

test_that("estimators, measures and bad points are the command's", {
  fit <- tailindex(y ~ a + b, d,
    h = c(b = 0.3, a = 0.1), k = 50, metric = "chebyshev", estimator = c("hill", "zipf", "opt", "moment"), rho = -2,
    level = 0.9, widen = 1.5, p = 0.001, return_period = 100000, per_year = 12, shortfall = 0.002, exceedance = 500
  )
  flags <- paste(
    "--y y --x a,b --h 0.1,0.3 --k 50 --metric chebyshev --estimator hill,zipf,opt,moment --rho -2 --level 0.9",
    "--widen 1.5 --p 0.001 --return-period 100000 --per-year 12 --shortfall 0.002 --exceedance 500 --at", csv(spots)
  )
  expect_as_command(quietly(predict(fit, spots)), command("estimate", d, flags))
})

test_that("dates, their parts, periods and a time are the command's", {
  fit <- quietly(tailindex(
    y ~ date + date_part(date, "day") + periodic(angle, 360), d, h = c(3000, 100, 120), k_fraction = 0.2, time = date
  ))
  flags <- "--y y --x date,date:day,angle --period angle=360 --h 3000,100,120 --k-fraction 0.2 --time date --grid 2,3,4"
  expect_as_command(quietly(predict(fit, grid = 2:4)), command("estimate", d, flags))
})

test_that("the sphere, neighbours, the lower tail and censoring are the command's", {
  d$cut <- as.integer(d$b < 0.1)
  d$y <- -d$y
  fit <- tailindex(y ~ lat + lon, d, metric = "haversine", neighbors = 500, k = 60, tail = "lower", censored = cut)
  flags <- "--y y --x lat,lon --metric haversine --neighbors 500 --k 60 --tail lower --censored cut --grid 4"
  expect_as_command(predict(fit, grid = 4), command("estimate", d, flags))
})

test_that("findings are the command's", {
  d$y <- pmin(d$y, 6)
  theirs <- command("estimate", d, "--y y --x a --h 0.1 --k 100 --grid 21")
  fit <- quietly(tailindex(y ~ a, d, h = 0.1, k = 100))
  ours <- capture_warnings(predict(fit, grid = 21))
  expect_match(ours[1], "^capped")
  expect_identical(paste("Warning:", sub("the argument `cap`", "--cap", ours)), attr(theirs, "messages"))
})

test_that("a risk model is the command's, and takes its time from the date", {
  fit <- quietly(tail_risk(y ~ date_part(date, "day"), d, p = 0.01, return_period = 5, per_year = 365.25, level = 0.8))
  theirs <- command("risk", d, "--y y --x date:day --p 0.01 --return-period 5 --per-year 365.25 --level 0.8")
  expect_as_command(quietly(predict(fit, grid = TRUE)), theirs)
  first <- fit$record[1, ]
  said <- sprintf("%d exceedances, %g expected; worst with %s", first$observed, first$expected, first$region)
  expect_match(attr(theirs, "messages"), said, fixed = TRUE, all = FALSE)
})

test_that("averages over a covariate are the command's", {
  fit <- quietly(tail_risk(y ~ b + a, d, over = "b", shortfall = 0.01, seed = 3, cap = 30))
  flags <- "--y y --x b,a --over b --shortfall 0.01 --seed 3 --cap 30"
  expect_as_command(quietly(predict(fit, grid = TRUE)), command("risk", d, flags))

  whole <- quietly(tail_risk(y ~ a, d, over = "a", time = date, return_period_of = 40, per_year = 365))
  flags <- "--y y --x a --over a --time date --return-period-of 40 --per-year 365"
  expect_as_command(quietly(predict(whole)), command("risk", d, flags))
})

test_that("paths are the command's", {
  fit <- tailindex(y ~ a + b, d, h = 0.1, k = 20, estimator = c("hill", "zipf"))
  flags <- paste("--y y --x a,b --h 0.1 --estimator hill,zipf --at", csv(spots))
  expect_as_command(tail_path(fit, spots), command("path", d, flags))

  chosen <- tailindex(y ~ a, d, at = list(a = 0.3))
  expect_as_command(tail_path(chosen, list(a = 0.3)), command("path", d, "--y y --x a --point 0.3"))
})

test_that("the check is the command's, with its rounding and its share rejected", {
  d$y <- round(d$y, 1)
  check <- tail_check(quietly(tailindex(y ~ a + b, d, h = 0.2, k = 50)), grid = 10, seed = 2)
  theirs <- command("check", d, "--y y --x a,b --h 0.2 --k 50 --grid 10 --seed 2")
  expect_as_command(check, theirs)
  said <- attr(theirs, "messages")
  expect_match(said, summary(check)$rounding, fixed = TRUE, all = FALSE)
  expect_match(said, sprintf("(%d of 100)", summary(check)$rejected[["chi2"]]), fixed = TRUE, all = FALSE)
})
