fit <- tailindex(y ~ a + b, d, h = 0.2, k = 50, estimator = c("hill", "zipf"))
risk <- tail_risk(y ~ a, d, return_period = c(1, 10), per_year = 100, exceedance = 20)

# Gives what plot() returns and the ranges of its axes.
drawn <- function(...) {
  pdf(NULL)
  on.exit(dev.off())
  before <- par("mar", "mfrow")
  value <- plot(...)
  testthat::expect_identical(par("mar", "mfrow"), before)
  list(value = value, x = par("usr")[1:2], y = par("usr")[3:4], log = par("ylog"))
}

test_that("the choices of a fit reproduce it", {
  chosen <- tailindex(y ~ a + b, d)
  again <- do.call(tailindex, c(list(y ~ a + b, d), chosen[c("h", "k", "k_fraction", "rho", "widen")]))
  expect_identical(predict(again, spots), predict(chosen, spots))
  expect_output(print(chosen), "h = a [0-9.]+, b [0-9.]+ \\(chosen\\)")
  expect_false(any(grepl("chosen", capture.output(again))))
})

test_that("a grid gives the bits of its points in a list, and no points give no rows", {
  grid <- predict(fit, grid = c(b = 7, a = 13))
  expect_identical(grid$b[1:7], seq(min(d$b), max(d$b), length.out = 7))
  expect_identical(predict(fit, grid), grid)
  expect_identical(predict(fit, grid, no_count = TRUE)$m, rep(NA_integer_, 91))
  own <- predict(fit, grid = list(b = 0.5, a = 9:1 / 10))
  expect_equal(own, predict(fit, data.frame(a = 9:1 / 10, b = 0.5)))
  expect_identical(dim(predict(fit, grid[0, ])), c(0L, 14L))
  expect_identical(dim(predict(risk, grid[0, ])), c(0L, 11L))
})

test_that("measures given to predict() are those of a fit that had them", {
  expect_identical(predict(fit, spots, p = 1e-4), predict(update(fit, p = 1e-4), spots))
  other <- tail_risk(y ~ a, d, return_period = 5, per_year = 100)
  expect_identical(predict(risk, spots, return_period = 5), predict(other, spots))
  expect_identical(predict(risk, spots, per_year = 50)$rl_10, predict(other, spots)$rl_5)
})

test_that("summaries describe the results", {
  small <- update(fit, subset = 1:900)
  results <- predict(small)
  expect_equal(summary(small)$quartiles["zipf", ], quantile(results$zipf, na.rm = TRUE), ignore_attr = TRUE)
  expect_identical(summary(small)$status[["too_few_points"]], sum(results$m <= 50))
  expect_output(print(summary(small)), "At 900 observations.*hill_se.*Not ok: [0-9]+ too_few_points")
  expect_output(print(summary(risk)), "Held out, p = 0.01.*rl_10 .*held out at random")
  expect_output(print(update(risk, over = "a", time = date)), "status +rl_1 ")
})

test_that("a path has every k at each point, and its parts are plain", {
  path <- tail_path(fit, spots, k = 120)
  expect_identical(path$k, c(1:120, 1:120, 1L, NA))
  expect_equal(path$zipf[path$k %in% 50], predict(fit, spots)$zipf[1:2])
  expect_identical(summary(path)$k[1:6], c(10L, 20L, 50L, 100L, 120L, 10L))
  expect_output(print(path), "for 4 points.*232 more rows")
  expect_identical(class(path[c("k", "hill")]), "data.frame")
  expect_identical(path[2, "k"], 2L)
  expect_identical(drawn(path)$value, path)
  expect_equal(drawn(tail_path(fit, spots[1, ], k = 101), xaxs = "i")$x, c(1, 101))
})

test_that("the check tells a Pareto tail from an exponential one", {
  share <- function(check) summary(check)$rejected[["trend"]] / summary(check)$tested
  check <- tail_check(tailindex(y ~ a, d, h = 0.05, k = 150, time = date, p = 0.001))
  expect_lt(share(check), 0.2)
  expect_gt(share(tail_check(quietly(tailindex(log(y) ~ a, d, h = 0.05, k = 150)))), 0.8)
  expect_output(print(check), "Check of 100 windows.*chi2 rejects.*level 5%")
  expect_gte(drawn(check)$x[2], max(check$chi2))
  refused(drawn(tail_check(fit, spots[3, ])), "No window could be checked")
})

test_that("plots show what predict() gives", {
  map <- drawn(fit)$value
  expect_identical(map$hill, predict(fit, map)$hill)
  slice <- drawn(fit, fixed = list(b = 0.5), col = c("red", "blue"), main = quote(gamma))
  expect_identical(unique(slice$value$b), 0.5)
  expect_true(slice$y[1] < min(slice$value$zipf) && slice$y[2] > max(slice$value$zipf))
  expect_equal(drawn(fit, "m", list(a = 0.5), ylim = c(0, 7), yaxs = "i")$y, c(0, 7))
  expect_true(drawn(risk)$log)
  expect_false(drawn(risk, log = "")$log)
  expect_lt(10^drawn(risk, "p_20")$y[1], 0.001)
  expect_identical(nrow(drawn(update(risk, over = "a", time = date))$value), 2L)

  refused(drawn(fit, "gamma"), "`which` must be among")
  refused(drawn(fit, fixed = list(z = 1)), "names among `a`, `b`")
  refused(drawn(fit, fixed = list(a = 9)), "nothing to draw")
  refused(drawn(tailindex(y ~ a + b + angle, d, h = 400, k = 50)), "but 3 vary")
})

test_that("a map of the sphere has the longitude across, and dates keep their steps", {
  sphere <- drawn(tailindex(y ~ lat + lon, d, metric = "haversine", h = 500, k = 50))
  expect_equal(c(mean(sphere$x), mean(sphere$y)), c(180, 50), tolerance = 0.01)
  months <- drawn(tailindex(y ~ date + date_part(date, "month"), d, h = c(2000, 2), k = 50))$value
  expect_equal(unique(months$date_month), 1:12)
  expect_s3_class(months$date, "Date")
})
