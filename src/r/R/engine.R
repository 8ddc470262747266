# A fit is plain data and arguments. What the engine has built from them lies in `fit$engine`, and is built again in a
# process that lacks it. That is how a fit outlives saveRDS() and reaches a cluster's workers.

# Saved fits of this format must open in every later version: tests/testthat/saved holds some.
fit_format <- 1L

new_fit <- function(class, call, rows, options) {
  structure(c(list(format = fit_format, call = call), rows, options, list(engine = new.env(parent = emptyenv()))),
    class = class
  )
}

require_format <- function(fit) {
  if (!identical(fit$format, fit_format)) {
    fail("This fit has the format ", format(fit$format), ", which needs a later version of tailindex.")
  }
}

# The options that go with the rows, whatever is computed from them.
sample_options <- function(metric, tail, cap, threads) {
  list(
    metric = a_word(metric, "metric"), tail = a_word(tail, "tail"), cap = a_number(cap, "cap", zero = TRUE),
    threads = a_count(threads, "threads")
  )
}

kept_handle <- function(fit, name, make) {
  require_format(fit)
  if (!.Call(C_is_open, fit$engine[[name]])) assign(name, make(), envir = fit$engine)
  fit$engine[[name]]
}

sample_of <- function(fit) {
  kept_handle(fit, "sample", function() {
    data <- list(
      x = fit$x, y = fit$y, names = c(names(fit$x), fit$response), metric = fit$metric, tail = fit$tail, cap = fit$cap,
      periods = vapply(fit$covariates, `[[`, 0, "period"),
      censored = if (!is.null(fit$censored)) as.raw(fit$censored)
    )
    with_row_numbers(fit$rows, .Call(C_sample, data))
  })
}

# Has the engine make a plan of the kind "estimate", "check" or "path", and choose whatever is left out.
plan_job <- function(fit, kind, points, changes = list(), measures = fit$measures) {
  options <- fit[c("h", "k", "k_fraction", "neighbors", "rho", "level", "widen", "time", "threads")]
  options$estimator <- if (!is.null(fit$estimator)) paste(fit$estimator, collapse = ",")
  options[names(changes)] <- changes
  choose_rho <- identical(options$rho, "auto")
  if (choose_rho) options$rho <- NULL
  .Call(C_plan_job, sample_of(fit), length(fit$x), kind, c(options, measure_options(measures)), points, choose_rho)
}

# The model is fitted once, and then serves any measures.
plan_risk <- function(fit, measures = fit$measures) {
  options <- c(fit[c("time", "level", "seed", "threads")], list(over_axis = match(fit$over, names(fit$x)) - 1L))
  plan <- function(measures, fitted) .Call(C_plan_risk, sample_of(fit), c(options, measure_options(measures)), fitted)
  fitted <- kept_handle(fit, "model", function() plan(fit$measures, NULL))
  if (identical(measures, fit$measures)) fitted else plan(measures, fitted)
}

# The engine's columns in the command's order. A risk model has no one window, so no m, k or threshold.
run_plan <- function(plan, points, rows = count_points(points)) {
  columns <- .Call(C_run, plan, points, rows)
  first <- if ("threshold" %in% names(columns)) c("m", "k", "threshold", "status") else "status"
  columns[c(first, setdiff(names(columns), c(first, "m", "k")))]
}

as_result <- function(fit, coordinates, columns, findings = NULL) {
  clash <- intersect(names(coordinates), names(columns))[1]
  if (!is.na(clash)) {
    fail("The covariate `", clash, "` has the name of a column of results. Rename it, or write I(", clash, ").")
  }
  coordinates <- Map(shown, fit$covariates[names(coordinates)], coordinates)
  structure(list2DF(c(coordinates, columns)), findings = findings)
}
