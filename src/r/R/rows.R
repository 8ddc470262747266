# From a formula and data to the rows of a fit.

# `call` has the unevaluated subset, censored and time, which are sought in the data as the formula's variables are.
# With `dated`, a time that is left out is the date behind a covariate.
read_rows <- function(formula, data, call, na_action, dated = FALSE) {
  data <- as_table(data, "data")
  model <- read_formula(formula, data)
  value_of <- function(expression) eval(expression, data, environment(formula))

  response <- label_of(model$response)
  y <- as_numbers(value_of(model$response), response)
  raw <- lapply(model$covariates, function(covariate) value_of(covariate$expression))
  covariates <- Map(learn_covariate, model$covariates, raw, MoreArgs = list(data = data, env = environment(formula)))
  time <- value_of(call$time)
  if (is.null(time) && dated) time <- date_behind(covariates, raw)

  x <- Map(coordinates, covariates, raw)
  extras <- list(censored = as_flags(value_of(call$censored)), time = as_times(time))
  extras <- extras[!vapply(extras, is.null, NA)]
  columns <- c(structure(list(y), names = response), x, extras)
  kept <- keep_rows(columns, value_of(call$subset), na_action, row.names(data))

  columns <- kept$columns
  extras[] <- columns[-seq_len(1 + length(x))]
  list(
    formula = formula, response = response, covariates = covariates, y = columns[[1]], x = columns[1 + seq_along(x)],
    censored = extras$censored, time = extras$time, rows = kept$rows, na.action = kept$omitted
  )
}

as_table <- function(table, name) {
  if (is.matrix(table) && !is.null(colnames(table))) return(as.data.frame(table))
  if (is.null(table) || is.list(table) || (is.environment(table) && name == "data")) return(table)
  fail("`", name, "` must be a data frame or a list, but is of class ", class(table)[1], ".")
}

# As for the command, the date behind a part comes before a covariate of whole dates.
date_behind <- function(covariates, raw) {
  parts <- vapply(covariates, function(covariate) c(covariate$part, "")[1], "")
  dated <- c(which(!parts %in% c("", "date")), which(parts == "date"))
  if (length(dated)) raw[[dated[1]]]
}

as_flags <- function(censored) {
  if (is.null(censored)) return(NULL)
  if (is.logical(censored) || (is.numeric(censored) && all(censored %in% c(0, 1, NA)))) return(as.logical(censored))
  fail("`censored` must be TRUE or FALSE for each row. Name a column without quotes.")
}

as_times <- function(time) {
  if (is.null(time)) return(NULL)
  if (is_date(time)) return(as_date_part(time, "date", NULL, "time"))
  if (is.numeric(time)) return(as.double(time))
  fail("`time` must be a date or a number for each row. Name a column without quotes.")
}

# Applies subset and na.action, and gives the columns, the numbers of their rows, and na.action's account.
keep_rows <- function(columns, subset, na_action, row_names) {
  n <- length(columns[[1]])
  uneven <- which(lengths(columns) != n)[1]
  if (!is.na(uneven)) {
    fail("`", names(columns)[uneven], "` has ", length(columns[[uneven]]), " values, but the response has ", n, ".")
  }
  rows <- subset_rows(subset, n, row_names)
  if (!is.null(subset)) columns <- lapply(columns, `[`, rows)

  omitted <- NULL
  if (anyNA(columns, recursive = TRUE)) {
    handle <- if (is.null(na_action)) getOption("na.action", "na.fail") else na_action
    frame <- match.fun(handle)(list2DF(c(columns, list("(row)" = rows))))
    omitted <- attr(frame, "na.action")
    if (length(omitted)) names(omitted) <- rows[omitted]
    if (length(omitted) && is.null(na_action)) {
      message("Left out ", counted(length(omitted), "row"), " with missing values; see `na.action`.")
    }
    rows <- frame[["(row)"]]
    columns[] <- as.list(frame)[seq_along(columns)]
  }
  if (!length(rows)) fail("No rows are left to fit.")
  for (i in seq_along(columns)) require_finite(columns[[i]], names(columns)[i], rows)
  list(columns = columns, rows = rows, omitted = omitted)
}

# As in lm(), an NA in the subset makes a missing row.
subset_rows <- function(subset, n, row_names) {
  if (is.null(subset)) return(seq_len(n))
  if (is.character(subset) && all(subset %in% row_names)) return(match(subset, row_names))
  fits <- if (is.logical(subset)) length(subset) %in% c(1, n) else is.numeric(subset) && !any(subset > n, na.rm = TRUE)
  if (!fits) fail("`subset` must be TRUE or FALSE for each of the ", n, " rows, or their numbers or names.")
  seq_len(n)[subset]
}

require_finite <- function(values, name, rows) {
  if (all(is.finite(values))) return(invisible())
  bad <- which(!is.finite(values))[1]
  remedy <- if (is.na(values[bad])) "`na.action = na.omit`" else "`subset`"
  fail("Row ", rows[bad], " of `", name, "` is ", values[bad], ", but data must be finite. Drop it with ", remedy, ".")
}
