# The risk model: quantiles and their kin, with no h or k.

tail_risk <- function(formula, data = NULL, p = NULL, return_period = NULL, per_year = NULL, shortfall = NULL,
                      exceedance = NULL, return_period_of = NULL, subset, na.action, # nolint: object_name_linter.
                      time = NULL, over = NULL, metric = NULL, tail = NULL, cap = NULL, censored = NULL, level = NULL,
                      seed = NULL, threads = NULL) {
  call <- match.call()
  measures <- measures_of(mget(c(measure_kinds, "per_year")))
  if (!length(measure_options(measures)$values)) {
    fail("Say what to compute: ", listing(measure_kinds), ". For the 99.9th percentile, give `p = 0.001`.")
  }
  rows <- read_rows(formula, data, call, if (!missing(na.action)) na.action, dated = TRUE)
  if (!is.null(a_word(over, "over")) && !over %in% names(rows$x)) {
    fail("`over` names `", over, "`, but the covariates are ", listing(names(rows$x)), ".")
  }
  fit <- new_fit("tail_risk", call, rows, c(sample_options(metric, tail, cap, threads), list(
    over = over, level = a_number(level, "level"), seed = a_count(seed, "seed"), measures = measures
  )))

  plan <- plan_risk(fit)
  record <- .Call(C_record, plan)
  fit$record <- list2DF(record[c("p", "observed", "expected", "region", "region_observed", "region_expected")])
  fit$findings <- findings_of(plan)
  warn_of(fit$findings, fit)
  fit
}

predict.tail_risk <- function(object, newdata = NULL, ..., grid = NULL, p = NULL, return_period = NULL,
                              per_year = NULL, shortfall = NULL, exceedance = NULL, return_period_of = NULL) {
  no_dots(...)
  points <- points_for(object, newdata, grid)
  plan <- plan_risk(object, replace_measures(object, mget(c(measure_kinds, "per_year"))))
  results_at(object, plan, points, at_data = is.null(newdata) && is.list(points))
}

nobs.tail_risk <- function(object, ...) length(object$y)

print.tail_risk <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print_heading(x, "Risk measures by a blend of moving windows")
  if (!length(point_covariates(x))) {
    cat("\n")
    print(list2DF(run_plan(plan_risk(x), list())), digits = digits, row.names = FALSE)
  }
  print_record(x$record)
  print_findings(x)
  invisible(x)
}

summary.tail_risk <- function(object, ...) {
  columns <- run_plan(plan_risk(object), some_rows(object))
  structure(c(list(fit = object), summarise_columns(columns)), class = "summary.tail_risk")
}

print.summary.tail_risk <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  print(x$fit, digits = digits)
  if (length(point_covariates(x$fit))) print_columns(x, digits)
  if (is.null(x$fit$time)) cat("Rows were held out at random. If they are a series, give `time`.\n")
  invisible(x)
}

print_record <- function(record) {
  cat("\n", sep = "", sprintf(
    "Held out, p = %.3g: %.0f exceedances, %.1f expected\n  worst with %s: %.0f, %.1f expected\n",
    record$p, record$observed, record$expected, record$region, record$region_observed, record$region_expected
  ))
}
