# The package beside the loop that an R user would write: subset, sort, Hill. Both use one thread and count the window.
# The package's time is all that a user waits for: the fit with its index and findings, and the data frame.
library(tailindex)

# The loop's cost is the same at each point, so on a large grid it is timed at this many and scaled.
most_looped <- 300

# A partial sort is the quickest way to the k + 1 largest in base R.
plain_loop <- function(data, points, h, k) {
  x1 <- data$x1
  x2 <- data$x2
  y <- data$y
  mapply(points$x1, points$x2, FUN = function(t1, t2) {
    window <- y[(x1 - t1)^2 + (x2 - t2)^2 <= h^2]
    m <- length(window)
    if (m <= k) return(NA)
    top <- sort(window, partial = m - k)[(m - k):m]
    mean(log(top[-1])) - log(top[1])
  })
}

with_package <- function(data, h, k, ...) {
  suppressWarnings(predict(tailindex(y ~ x1 + x2, data, h = h, k = k, threads = 1), ...))$hill
}

processor_seconds <- function() sum(proc.time()[c("user.self", "sys.self")])

# The least of three, in processor time, which other programs disturb less. Its clock ticks in milliseconds, so brief
# work is repeated.
timed <- function(work) {
  seconds <- replicate(3, {
    gc()
    start <- processor_seconds()
    runs <- 0
    while (processor_seconds() - start < 0.2) {
      work()
      runs <- runs + 1
    }
    (processor_seconds() - start) / runs
  })
  min(seconds)
}

compare <- function(n, side, h, k) {
  set.seed(1)
  data <- data.frame(x1 = runif(n), x2 = runif(n))
  data$y <- runif(n)^-(0.45 + 0.25 * sinpi(2 * data$x1) * cospi(2 * data$x2))
  axis <- (seq_len(side) - 0.5) / side
  points <- expand.grid(x2 = axis, x1 = axis)
  some <- sample(nrow(points), min(nrow(points), most_looped))
  looped <- function() plain_loop(data, points[some, ], h, k)
  listed <- function() with_package(data, h, k, newdata = points)
  gridded <- function() with_package(data, h, k, grid = list(x1 = axis, x2 = axis))

  error <- max(abs(cbind(listed(), gridded())[some, ] - looped()))
  stopifnot(error < 1e-10)
  loop_s <- timed(looped) * nrow(points) / length(some)
  newdata_s <- timed(listed)
  grid_s <- timed(gridded)
  data.frame(
    rows = n, points = nrow(points), h, k, loop_s, newdata_s, newdata_ratio = loop_s / newdata_s, grid_s,
    grid_ratio = loop_s / grid_s, error
  )
}

options(width = 120)
cat(R.version.string, "\n")
print(digits = 3, row.names = FALSE, rbind(
  compare(n = 1e4, side = 50, h = 0.15, k = 50),
  compare(n = 1e6, side = 1, h = 0.0564, k = 200),
  compare(n = 1e6, side = 100, h = 0.0564, k = 200),
  compare(n = 1e6, side = 1000, h = 0.0564, k = 200)
))
