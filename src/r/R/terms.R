# From a formula to covariates. A covariate is a list of
#   name        its column in results;
#   expression  what gives its raw values, at the data and at new points alike;
#   part        the part of a date that is taken of them, or "date" for whole dates, or NULL for numbers;
#   period      0 unless it is periodic;
#   zone        the time zone, if the raw values are times;
#   variables   the names in its expression that vary by row;
#   shadowed    whether the data have a column of its name, which may then mean something else in new points.

read_formula <- function(formula, data) {
  if (!inherits(formula, "formula") || length(formula) != 3) {
    fail("`formula` must have a response and covariates, as in y ~ a + b.")
  }
  model <- terms(formula, data = if (is.list(data)) data)
  labels <- attr(model, "term.labels")
  if (!is.null(attr(model, "offset"))) fail("A formula cannot have an offset. Change the response, as in y / size ~ a.")
  if (!length(labels)) fail("The formula needs at least one covariate, as in y ~ a.")
  if (any(attr(model, "order") > 1)) {
    fail(
      "The term `", labels[attr(model, "order") > 1][1], "` is an interaction, but windows already span all ",
      "covariates together. Join them with +, put a product in I(), or write date_part(date, \"day\") for a season."
    )
  }
  variables <- as.list(attr(model, "variables"))[-1]
  used <- variables[apply(attr(model, "factors") > 0, 2, which)]
  if (any(vapply(used, identical, NA, variables[[1]]))) fail("The response cannot also be a covariate.")
  covariates <- lapply(used, read_term, environment(formula))
  names(covariates) <- vapply(covariates, `[[`, "", "name")
  if (anyDuplicated(names(covariates))) {
    fail("The covariate `", names(covariates)[anyDuplicated(names(covariates))], "` is in the formula twice.")
  }
  list(response = variables[[1]], covariates = covariates)
}

label_of <- function(expression) if (is.name(expression)) as.character(expression) else deparse1(expression)

# periodic() and date_part() mark terms, and are never called.
read_term <- function(term, env) {
  marker <- if (is.call(term)) deparse1(term[[1]]) else ""
  if (marker == "periodic") {
    given <- marker_arguments(term, function(x, period) NULL, "periodic(angle, 360)")
    period <- a_number(eval(given$period, env), "period")
    if (is.null(period)) fail("`period` must be one number, but is NULL.")
    return(list(name = label_of(given$x), expression = given$x, period = period))
  }
  if (marker == "date_part") {
    given <- marker_arguments(term, function(x, part) NULL, "date_part(date, \"day\")")
    part <- if (is.name(given$part)) get0(as.character(given$part), env) else eval(given$part, env)
    if (!is.character(part) || !isTRUE(part %in% c("year", "day", "month", "hour"))) {
      fail("The part in `", deparse1(term), "` must be \"year\", \"day\", \"month\" or \"hour\".")
    }
    period <- .Call(C_date_part, part, double())$period
    return(list(name = paste0(label_of(given$x), "_", part), expression = given$x, part = part, period = period))
  }
  list(name = label_of(term), expression = term, period = 0)
}

marker_arguments <- function(term, signature, example) {
  given <- tryCatch(as.list(match.call(signature, term))[-1], error = function(error) NULL)
  if (length(given) != 2) fail("The term `", deparse1(term), "` must be written like ", example, ".")
  given
}

# Completes a covariate with what its raw values show. A term such as scale(x) keeps the data's centre and scale.
learn_covariate <- function(covariate, raw, data, env) {
  if (is_date(raw) && is.null(covariate$part)) {
    if (covariate$period != 0) fail("`", covariate$name, "` is a date. For its cycles, use date_part().")
    covariate$part <- "date"
  }
  if (inherits(raw, "POSIXt")) covariate$zone <- c(attr(raw, "tzone"), "")[1]
  by_row <- function(name) name %in% names(data) || NROW(get0(name, env)) == NROW(raw)
  covariate$variables <- Filter(by_row, all.vars(covariate$expression))
  covariate$shadowed <- covariate$name %in% names(data)
  covariate$expression <- makepredictcall(raw, covariate$expression)
  covariate
}

coordinates <- function(covariate, raw) {
  name <- label_of(covariate$expression)
  if (is.null(covariate$part)) as_numbers(raw, name) else as_date_part(raw, covariate$part, covariate$zone, name)
}

as_numbers <- function(values, name) {
  # R's plain NA is logical.
  if (NCOL(values) == 1 && (is.numeric(values) || (is.logical(values) && all(is.na(values))))) return(as.double(values))
  fail("`", name, "` ", why_not_numbers(values))
}

why_not_numbers <- function(values) {
  if (inherits(values, "Surv")) return("is a Surv object. Give the response alone, and mark rows with `censored`.")
  if (NCOL(values) != 1) return(paste("has", NCOL(values), "columns, but a term must have one."))
  if (inherits(values, "difftime")) return("is a duration. Give it a unit, as in as.numeric(x, units = \"secs\").")
  if (is.character(values)) return("is text. Convert it with as.numeric() or as.Date(), or fit each group apart.")
  if (is.factor(values) || is.logical(values)) {
    kind <- if (is.factor(values)) "a factor" else "logical"
    return(paste0("is ", kind, ", and groups have no distance between them. Fit each apart, with `subset` or split()."))
  }
  paste0("must be numbers, but is of class ", class(values)[1], ".")
}
