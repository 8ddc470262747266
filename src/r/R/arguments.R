# Checks of the arguments' types. Their ranges are the engine's to check, but it reads 0 as "left out".

describe <- function(value) {
  if (is.object(value) || !is.atomic(value)) return(paste("of class", class(value)[1]))
  if (length(value) > 4) return(paste(length(value), "values"))
  deparse1(value, control = NULL)
}

a_number <- function(value, name, zero = FALSE) {
  if (is.null(value)) return(NULL)
  if (!is.numeric(value) || length(value) != 1 || is.na(value)) {
    fail("`", name, "` must be one number, but is ", describe(value), ".")
  }
  if (value == 0 && !zero) fail("`", name, "` cannot be 0.")
  as.double(value)
}

are_counts <- function(value) {
  is.numeric(value) && !anyNA(value) && all(value >= 1 & value <= .Machine$integer.max & value == round(value))
}

a_count <- function(value, name) {
  if (is.null(value)) return(NULL)
  if (length(value) != 1 || !are_counts(value)) {
    fail("`", name, "` must be one whole number of at least 1, but is ", describe(value), ".")
  }
  as.integer(value)
}

some_words <- function(value, name) {
  if (is.null(value)) return(NULL)
  if (!is.character(value) || anyNA(value) || !length(value)) {
    fail("`", name, "` must be text in quotes, but is ", describe(value), ".")
  }
  unname(value)
}

a_word <- function(value, name) {
  if (length(some_words(value, name)) > 1) fail("`", name, "` must be one word, but is ", describe(value), ".")
  unname(value)
}

a_flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) fail("`", name, "` must be TRUE or FALSE, but is ", describe(value), ".")
  value
}

listing <- function(names) paste0("`", names, "`", collapse = ", ")

# One value for all covariates, or one for each: in their order, or by their names.
per_covariate <- function(values, covariates, name) {
  if (is.null(names(values))) {
    if (length(values) %in% c(1, length(covariates))) return(values)
  } else if (length(values) == length(covariates) && setequal(names(values), covariates)) {
    return(unname(values[covariates]))
  }
  given <- if (is.null(names(values))) paste(length(values), "values") else paste("the names", listing(names(values)))
  fail("`", name, "` must have one value, or one for each of ", listing(covariates), ", but has ", given, ".")
}

bandwidths <- function(h, covariates) {
  if (is.null(h)) return(NULL)
  if (!is.numeric(h) || anyNA(h)) fail("`h` must be numbers, in days for a date, but is ", describe(h), ".")
  as.double(per_covariate(h, covariates, "h"))
}

measure_kinds <- c("p", "return_period", "shortfall", "exceedance", "return_period_of")

# Checks a list with some of the kinds and per_year, and leaves out what is NULL.
measures_of <- function(given) {
  given <- Filter(Negate(is.null), given)
  for (kind in intersect(names(given), measure_kinds)) {
    values <- given[[kind]]
    if (!is.numeric(values) || anyNA(values)) fail("`", kind, "` must be numbers, but is ", describe(values), ".")
    given[[kind]] <- as.double(values)
  }
  given$per_year <- a_number(given$per_year, "per_year")
  given
}

# Measures given to predict() replace those of the fit. A new per_year alone keeps them.
replace_measures <- function(fit, given) {
  given <- measures_of(given)
  kept <- if (any(names(given) %in% measure_kinds)) fit$measures[names(fit$measures) == "per_year"] else fit$measures
  modifyList(kept, given)
}

# Labels are written out, so that `result$q_0.0001` needs no quotes.
measure_options <- function(measures) {
  listed <- measures[intersect(measure_kinds, names(measures))]
  values <- as.double(unlist(listed))
  list(
    kinds = as.character(rep(names(listed), lengths(listed))),
    values = values,
    labels = vapply(values, format, "", digits = 15, scientific = 15L, decimal.mark = "."),
    per_year = measures$per_year
  )
}

# A generic's dots would swallow a misspelt argument.
no_dots <- function(...) {
  if (...length() == 0) return(invisible())
  named <- ...names()[nzchar(...names())]
  fail(if (length(named)) paste("There is no argument", listing(named)) else "There are too many arguments", ".")
}
