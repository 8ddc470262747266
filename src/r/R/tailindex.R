# The moving-window estimate of the tail index.

tailindex <- function(formula, data = NULL, h = NULL, k = NULL, subset, na.action, # nolint: object_name_linter.
                      k_fraction = NULL, neighbors = NULL, metric = NULL, tail = NULL, cap = NULL, censored = NULL,
                      time = NULL, estimator = NULL, rho = NULL, level = NULL, widen = NULL, p = NULL,
                      return_period = NULL, per_year = NULL, shortfall = NULL, exceedance = NULL, at = NULL,
                      threads = NULL) {
  call <- match.call()
  rows <- read_rows(formula, data, call, if (!missing(na.action)) na.action)
  fit <- new_fit("tailindex", call, rows, c(sample_options(metric, tail, cap, threads), list(
    h = bandwidths(h, names(rows$x)), k = a_count(k, "k"), k_fraction = a_number(k_fraction, "k_fraction"),
    neighbors = a_count(neighbors, "neighbors"), estimator = some_words(estimator, "estimator"),
    rho = if (identical(rho, "auto")) rho else a_number(rho, "rho"), level = a_number(level, "level"),
    widen = a_number(widen, "widen"),
    measures = measures_of(
      list(p = p, return_period = return_period, per_year = per_year, shortfall = shortfall, exceedance = exceedance)
    )
  )))
  fit <- complete_fit(fit, if (!is.null(at)) listed_points(fit, at, "at"))
  warn_of(fit$findings, fit)
  fit
}

# Has the engine choose what was left out, for the points or else for its own grid, and look for findings there.
complete_fit <- function(fit, points) {
  one_row <- lapply(fit$x, `[`, 1)
  # With nothing to choose there is no need of a grid, which many covariates would not allow.
  has_windows <- length(c(fit$h, fit$neighbors)) && length(c(fit$k, fit$k_fraction))
  job <- plan_job(fit, "estimate", if (has_windows && is.null(points)) one_row else points)
  as_result(fit, one_row, run_plan(job$plan, one_row)) # Refuses a covariate that is named like a result.

  settled <- c("h", "k", "k_fraction", "rho", "widen")
  fit[settled] <- job[settled]
  if (length(fit$h) == length(fit$x)) names(fit$h) <- names(fit$x)
  fit$chosen <- names(which(job$chosen))
  fit$findings <- findings_of(job$plan, if (has_windows) points else job$points)
  fit
}

predict.tailindex <- function(object, newdata = NULL, ..., grid = NULL, p = NULL, return_period = NULL,
                              per_year = NULL, shortfall = NULL, exceedance = NULL, no_count = FALSE) {
  no_dots(...)
  points <- points_for(object, newdata, grid)
  measures <- replace_measures(
    object,
    list(p = p, return_period = return_period, per_year = per_year, shortfall = shortfall, exceedance = exceedance)
  )
  plan <- plan_job(object, "estimate", points, list(no_count = a_flag(no_count, "no_count")), measures)$plan
  results_at(object, plan, points, at_data = is.null(newdata) && is.list(points))
}

nobs.tailindex <- function(object, ...) length(object$y)

print.tailindex <- function(x, ...) {
  print_heading(x, "Conditional tail index by moving windows")
  print_windows(x)
  print_findings(x)
  invisible(x)
}

summary.tailindex <- function(object, ...) {
  points <- some_rows(object)
  columns <- run_plan(plan_job(object, "estimate", points)$plan, points)
  structure(c(list(fit = object), summarise_columns(columns)), class = "summary.tailindex")
}

print.summary.tailindex <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_heading(x$fit, "Conditional tail index by moving windows")
  print_windows(x$fit)
  print_columns(x, digits)
  if (is.null(x$fit$time)) cat("Intervals assume independent rows. If extremes come in runs, give `time`.\n")
  print_findings(x$fit)
  invisible(x)
}

print_windows <- function(fit) {
  setting <- function(name, value, chosen = name %in% fit$chosen) {
    if (is.null(value)) return(NULL)
    values <- vapply(value, format, "", digits = 4)
    if (length(values) > 1 && !is.null(names(value))) values <- paste(names(value), values)
    paste0(name, " = ", paste(values, collapse = ", "), if (chosen) " (chosen)")
  }
  cat(sep = "", paste0(c(
    setting("h", fit$h), setting("neighbors", fit$neighbors), setting("k", fit$k),
    setting("k_fraction", fit$k_fraction, "k" %in% fit$chosen), if (fit$widen > 1) setting("widen", fit$widen),
    if ("rho" %in% fit$chosen) setting("rho", fit$rho)
  ), "\n"))
}
