# Paths over k, and the check of each window against a Pareto tail. Both are data frames with a class.

require_windows <- function(fit) {
  if (!inherits(fit, "tailindex")) fail("`fit` must come from tailindex(), but is of class ", class(fit)[1], ".")
}

# A part of a path or a check may lack what their methods need, so it is a plain data frame.
plain <- function(result) {
  attributes(result) <- c(attributes(result)[c("names", "row.names")], list(class = "data.frame"))
  result
}

`[.tail_path` <- function(x, ...) plain(x)[...]

`[.tail_check` <- `[.tail_path`

tail_path <- function(fit, newdata, k = NULL) {
  require_windows(fit)
  if (missing(newdata) || is.null(newdata)) fail("A path belongs to a point: give it as `newdata`.")
  points <- points_for(fit, newdata, NULL)
  if (!count_points(points)) fail("`newdata` has no rows.")
  k <- a_count(k, "k")
  # A widening that was chosen belongs to the fit's own k.
  changes <- list(k = k, k_fraction = NULL, widen = if (!"widen" %in% fit$chosen) fit$widen)
  plan <- plan_job(fit, "path", points, changes)$plan

  paths <- lapply(seq_len(count_points(points)), function(i) run_plan(plan, lapply(points, `[`, i), min(k, nobs(fit))))
  rows <- vapply(paths, function(path) length(path$k), 0L)
  result <- as_result(fit, lapply(points, rep, rows), do.call(Map, c(list(c), paths)), findings_of(plan, points))
  warn_of(attr(result, "findings"), fit)
  structure(result, class = c("tail_path", "data.frame"), fitted_k = fit$k, fitted_fraction = fit$k_fraction)
}

# The rows of each point. A point without a path has one row, whose k need not be 1.
path_rows <- function(path) {
  follows <- c(FALSE, diff(path$k) == 1 & diff(path$m) == 0)
  unname(split(seq_len(nrow(path)), cumsum(!follows %in% TRUE)))
}

path_covariates <- function(path) names(path)[seq_len(match("m", names(path)) - 1)]

print.tail_path <- function(x, ...) {
  cat("Estimates at each k, for ", counted(length(path_rows(x)), "point"), "\n", sep = "")
  print_first_rows(x, ...)
}

# The rows at k = 10, 20, 50, 100 and so on, and the last of each path.
summary.tail_path <- function(object, ...) {
  is_round <- object$k %in% outer(c(1, 2, 5), 10^(1:9))
  is_last <- seq_len(nrow(object)) %in% vapply(path_rows(object), max, 0L)
  rows <- object[is_round | is_last, names(object) != "spacing"]
  row.names(rows) <- NULL
  rows
}

tail_check <- function(fit, newdata = NULL, grid = is.null(newdata), ties = NULL, rounding_step = NULL, seed = NULL) {
  require_windows(fit)
  points <- points_for(fit, newdata, grid)
  changes <- list(
    ties = a_word(ties, "ties"), rounding_step = a_number(rounding_step, "rounding_step"),
    seed = a_count(seed, "seed"), time = NULL
  )
  plan <- plan_job(fit, "check", points, changes, measures = list())$plan
  result <- results_at(fit, plan, points, at_data = is.null(newdata) && is.list(points))
  structure(result, class = c("tail_check", "data.frame"), rounding = .Call(C_rounding, plan))
}

print.tail_check <- function(x, ...) {
  print(summary(x))
  cat("\n")
  print_first_rows(x, ...)
}

summary.tail_check <- function(object, level = 0.95, ...) {
  no_dots(...)
  if (!isTRUE(a_number(level, "level") > 0 && level < 1)) fail("`level` must lie between 0 and 1, such as 0.95.")
  tested <- object$status %in% "ok"
  rejected <- function(p) sum(p[tested] < 1 - level)
  structure(class = "summary.tail_check", list(
    level = level, tested = sum(tested), status = count_statuses(object$status), rounding = attr(object, "rounding"),
    rejected = c(chi2 = rejected(object$p_value), trend = rejected(object$trend_p_value))
  ))
}

print.summary.tail_check <- function(x, ...) {
  cat("Check of ", counted(x$tested, "window"), " against a Pareto tail\n", sep = "")
  if (x$tested) {
    cat(sep = "", sprintf(
      "%s rejects %.1f%% (%d) at level %g%%\n",
      c("chi2", "The trend test"), 100 * x$rejected / x$tested, x$rejected, 100 * (1 - x$level)
    ))
  }
  print_statuses(x$status)
  if (!is.null(x$rounding)) cat("Ties were spread within their rounding: ", x$rounding, "\n", sep = "")
  invisible(x)
}
