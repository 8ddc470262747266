test_that("an estimate is Hill's, on the window that the formula describes", {
  result <- predict(tailindex(y ~ a + b, d, h = c(0.1, 0.3), k = 40), spots)
  inside <- ((d$a - 0.25) / 0.1)^2 + ((d$b - 0.5) / 0.3)^2 <= 1
  expect_identical(class(result), "data.frame")
  expect_identical(result$m[c(1, 3, 4)], c(sum(inside), 0L, NA))
  expect_equal(result$hill[c(1, 3, 4)], c(hill(d$y[inside], 40), NA, NA))
  expect_identical(as.character(result$status), c("ok", "ok", "too_few_points", "invalid_point"))
})

test_that("new points are transformed as the data were", {
  stretch <- 10
  fit <- tailindex(sqrt(y) ~ scale(a) + I(stretch * b), d, h = c(0.5, 3), k = 40)
  made <- data.frame(y = sqrt(d$y), u = (d$a - mean(d$a)) / sd(d$a), v = 10 * d$b)
  expected <- predict(tailindex(y ~ u + v, made, h = c(0.5, 3), k = 40), made[1:2, ])
  result <- predict(fit, d[1:2, ])
  expect_equal(unname(result), unname(expected))
  expect_identical(names(result)[1:2], c("scale(a)", "I(stretch * b)"))
  expect_identical(predict(fit, result), result)
})

test_that("variables may come from a dot, an environment, a list or a matrix, under any name", {
  at <- function(fit, points = spots) unname(predict(fit, points))
  expected <- at(tailindex(y ~ a + b, d, h = 0.2, k = 40))
  expect_identical(at(tailindex(y ~ . - lat, d[c("a", "b", "lat", "y")], h = 0.2, k = 40)), expected)
  expect_identical(at(with(d, tailindex(y ~ a + b, h = 0.2, k = 40)), as.list(spots)), expected)
  expect_identical(at(tailindex(y ~ a + b, as.matrix(d[-6]), h = 0.2, k = 40), as.matrix(spots)), expected)
  names(d)[1] <- names(spots)[1] <- "peak load"
  expect_identical(at(tailindex(y ~ `peak load` + b, d, h = 0.2, k = 40), spots), expected)
})

test_that("a variable that new points lack is not taken from the environment", {
  b <- d$b
  refused(predict(tailindex(y ~ a + log(b), d, h = 1, k = 40), d["a"]), "needs the column `b` or `log(b)`")
  refused(predict(tailindex(y ~ a + b, d[c("y", "a")], h = 1, k = 40), d["a"]), "needs the column `b`.")
})

test_that("a periodic term wraps", {
  result <- predict(tailindex(y ~ periodic(angle, period = 360), d, h = 20, k = 40), list(angle = c(5, 725)))
  expect_equal(result$hill, rep(hill(d$y[d$angle <= 25 | d$angle >= 345], 40), 2))
})

test_that("subset picks rows by condition, number or name", {
  expected <- predict(tailindex(y ~ a, d[d$b < 0.5, ], h = 0.2, k = 40), spots)
  row.names(d) <- paste0("r", seq_len(nrow(d)))
  expect_identical(predict(tailindex(y ~ a, d, 0.2, 40, subset = b < 0.5), spots), expected)
  expect_identical(predict(tailindex(y ~ a, d, 0.2, 40, subset = -which(b >= 0.5)), spots), expected)
  expect_identical(predict(tailindex(y ~ a, d, 0.2, 40, subset = row.names(d)[b < 0.5]), spots), expected)
  refused(tailindex(y ~ a, d, subset = c(TRUE, FALSE)), "each of the 4000 rows")
  refused(tailindex(y ~ a, d, subset = b > 1), "No rows are left")
})

test_that("missing values follow na.action, and are never dropped in silence", {
  d$y[3] <- d$a[5] <- d$date[8] <- d$b[9] <- NA
  expected <- quietly(predict(tailindex(y ~ a, d[-c(3, 5, 8), ], h = 0.2, k = 40, time = date)))
  expect_message(fit <- tailindex(y ~ a, d, h = 0.2, k = 40, time = date), "Left out 3 rows")
  expect_identical(predict(fit), expected)
  expect_identical(c(nobs(fit), unname(na.action(fit))), c(3997L, 3L, 5L, 8L))
  expect_output(print(fit), "3 observations deleted")

  padded <- predict(expect_silent(update(fit, na.action = na.exclude)))
  expect_identical(which(is.na(padded$hill)), c(3L, 5L, 8L))
  expect_identical(padded$hill[-c(3, 5, 8)], expected$hill)
  expect_error(update(fit, na.action = "na.fail"), "missing values")
  refused(update(fit, na.action = na.pass), "Row 3 of `y` is NA")
})

test_that("an error gives the row's place in the data, from 1", {
  d$y[2] <- NA
  d$a[12] <- 0
  d$lat[20] <- 91
  refused(tailindex(y ~ log(a), d, subset = -1, na.action = na.omit), "Row 12 of `log(a)` is -Inf")
  refused(tailindex(y ~ lat + lon, d, metric = "haversine", subset = -1, na.action = na.omit), "Row 20 has latitude 91")
})

test_that("terms that have no distance are refused with advice", {
  refused(tailindex(y ~ factor(a > 0.5), d), "is a factor")
  refused(tailindex(y ~ I(a > 0.5), d), "is logical")
  refused(tailindex(y ~ format(date), d), "is text")
  refused(tailindex(y ~ I(date - date[1]), d), "is a duration")
  refused(tailindex(y ~ poly(a, 2), d), "has 2 columns")
  refused(tailindex(date ~ a, d), "must be numbers, but is of class Date")
  refused(tailindex(y ~ a * b, d), "`a:b` is an interaction")
  refused(tailindex(y ~ date:day, d), "date_part(date, \"day\")")
  refused(tailindex(y ~ a + offset(b), d), "offset")
  refused(tailindex(y ~ 1, d), "at least one covariate")
  refused(tailindex(y ~ a + y, d), "cannot also be a covariate")
  refused(tailindex(~a, d), "must have a response")
  refused(tailindex(y ~ a + periodic(a, 1), d), "twice")
  refused(tailindex(y ~ periodic(a), d), "like periodic(angle, 360)")
  refused(tailindex(y ~ periodic(date, 7), d), "use date_part()")
  refused(tailindex(y ~ date_part(date, "week"), d), "must be \"year\"")
  refused(tailindex(y ~ date_part(a, "day"), d), "must be a Date or a POSIXct")
  refused(tailindex(y ~ a[-1], d), "has 3999 values")
  refused(tailindex(y ~ lon + lat, transform(d, lon = b), metric = "haversine"), "latitude comes first")
  refused(tailindex(y ~ k, transform(d, k = a)), "write I(k)")
})
