timed <- transform(d, when = as.POSIXct("2024-01-01", tz = "America/New_York") + round(b * 366 * 86400))

test_that("the day of the year is the same in every year", {
  fit <- tailindex(y ~ date_part(date, "day") + date_part(date, "year") + date_part(date, "month"), d, h = 400, k = 40)
  result <- predict(fit, list(date = as.Date(c("2024-02-29", "2024-03-01", "1969-03-01", "2024-12-31", NA))))
  expect_identical(result$date_day, c(59.5, 60, 60, 365, NA))
  expect_identical(result$date_year, c(2024, 2024, 1969, 2024, NA))
  expect_identical(result$date_month, c(2, 3, 3, 12, NA))
})

test_that("parts of a time are on the data's clock, whatever the zone of the session or of new points", {
  fit <- tailindex(y ~ date_part(when, "hour"), timed, h = 2, k = 40)
  hours <- colSums(matrix(as.double(unlist(strsplit(format(timed$when, "%H %M %S"), " "))), 3) / c(1, 60, 3600))
  expect_equal(predict(fit)$when_hour, hours)
  expect_equal(predict(fit, list(when_hour = 0))$hill, hill(timed$y[hours <= 2 | hours >= 22], 40))

  instants <- as.POSIXct(c("2025-01-15 17:30", "2025-07-15 17:30"), tz = "UTC")
  expect_identical(predict(fit, list(when = instants))$when_hour, c(12.5, 13.5))
  expect_identical(predict(fit, list(when = as.POSIXlt(instants, tz = "Asia/Tokyo")))$when_hour, c(12.5, 13.5))
})

test_that("whole dates and times count in days, and come back with their class", {
  day <- as.Date("2005-01-01")
  result <- predict(tailindex(y ~ date, d, h = 100, k = 40), list(date = day))
  expect_identical(result[c("date", "m")], data.frame(date = day, m = 201L), ignore_attr = "findings")

  expect_identical(predict(tailindex(y ~ date, d, h = 100, k = 40), grid = list(day + 0:2))$date, day + 0:2)

  result <- predict(tailindex(y ~ when, timed, h = 30, k = 40), timed[1:100, ])
  expect_identical(result$when, timed$when[1:100])
  expect_identical(result$m[1], sum(abs(difftime(timed$when, timed$when[1], units = "days")) <= 30))
})

test_that("a column named like a result gives that covariate, unless the data had one of their own", {
  fit <- tailindex(y ~ date + date_part(date, "day"), d, h = c(2000, 90), k = 40)
  grid <- predict(fit, grid = 3)
  expect_identical(predict(fit, grid), grid)
  d$date_day <- 1
  expect_identical(predict(update(fit, data = d), d[1:2, ])$date_day, c(153, 154))
})

test_that("numbers and dates do not pass for each other", {
  refused(predict(tailindex(y ~ date, d, h = 100, k = 40), list(date = 2005)), "must be a Date")
  refused(predict(tailindex(y ~ a, d, h = 1, k = 40), list(a = Sys.Date())), "must be numbers")
  refused(tailindex(y ~ date_part(date, "hour"), d), "has no hours")
  refused(tailindex(y ~ date, d, h = as.difftime(6, units = "hours")), "in days for a date")
  d$date[7] <- .Date(Inf)
  refused(tailindex(y ~ date_part(date, "day"), d), "Row 7 of `date_day` is Inf")
})
