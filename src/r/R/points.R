# Points are a named list of columns, or a grid: a matrix with a named column (from, to, count) for each covariate.

# Those that a point has coordinates for.
point_covariates <- function(fit) fit$covariates[!names(fit$covariates) %in% fit$over]

# The points that the arguments of predict() ask for; by default, the rows of the data.
points_for <- function(fit, newdata, grid) {
  require_format(fit)
  covariates <- point_covariates(fit)
  has_grid <- !is.null(grid) && !isFALSE(grid)
  if (!is.null(newdata) && has_grid) fail("Give `newdata` or `grid`, not both.")
  if (is.null(newdata) && !has_grid) return(fit$x[names(covariates)])
  if (!length(covariates)) fail("`over` leaves no covariate, so there is one result and no use for points.")
  if (has_grid) grid_for(fit, grid) else listed_points(fit, newdata, "newdata")
}

listed_points <- function(fit, table, name) {
  table <- as_table(table, name)
  points <- lapply(point_covariates(fit), coordinates_in, table, name, environment(fit$formula))
  if (length(unique(lengths(points))) > 1) fail("The columns of `", name, "` differ in length.")
  points
}

# A table may hold a covariate as the data did or, like a result, under the covariate's own name.
coordinates_in <- function(covariate, table, name, env) {
  lacking <- setdiff(covariate$variables, names(table))
  values <- table[[covariate$name]]
  if ((is.null(values) || covariate$shadowed) && length(covariate$variables) && !length(lacking)) {
    return(coordinates(covariate, eval(covariate$expression, table, env)))
  }
  if (is.null(values)) {
    wanted <- unique(c(if (length(lacking)) listing(lacking), listing(covariate$name)))
    fail("`", name, "` needs the column ", paste(wanted, collapse = " or "), ".")
  }
  shown_coordinates(covariate, values)
}

# Reads values that are as results show them.
shown_coordinates <- function(covariate, values) {
  if (identical(covariate$part, "date")) coordinates(covariate, values) else as_numbers(values, covariate$name)
}

grid_for <- function(fit, grid) {
  covariates <- names(point_covariates(fit))
  if (isTRUE(grid)) {
    axes <- .Call(C_default_grid, sample_of(fit), length(fit$x))
    colnames(axes) <- names(fit$x)
    return(axes[, covariates, drop = FALSE])
  }
  if (is.list(grid)) {
    return(mapply(even_axis, point_covariates(fit), per_covariate(as.list(grid), covariates, "grid")))
  }
  if (!are_counts(grid)) {
    fail("`grid` must be TRUE, numbers of points, or a list of coordinates, but is ", describe(grid), ".")
  }
  rbind(vapply(fit$x[covariates], range, c(0, 0)), per_covariate(grid, covariates, "grid"))
}

even_axis <- function(covariate, values) {
  values <- shown_coordinates(covariate, values)
  axis <- c(values[1], values[length(values)], length(values))
  # Two ways of computing the same steps differ by a few roundings.
  is_even <- function() all(abs(values - axis_values(axis)) <= 8 * .Machine$double.eps * max(abs(values)))
  if (!length(values) || !all(is.finite(values)) || !is_even()) {
    fail("`grid` needs even steps for `", covariate$name, "`, as from seq(). Give others as `newdata`.")
  }
  axis
}

count_points <- function(points) {
  count <- if (is.matrix(points)) prod(points[3, ]) else if (length(points)) length(points[[1]]) else 1
  if (count > .Machine$integer.max) fail("A data frame cannot hold ", counted(count, "point"), ".")
  count
}

# The engine's own coordinates, to the bit.
axis_values <- function(axis) {
  if (axis[3] == 1) return(axis[1])
  c(axis[1] + (seq_len(axis[3] - 1) - 1) * ((axis[2] - axis[1]) / (axis[3] - 1)), axis[2])
}

# On a grid the last covariate varies fastest.
point_columns <- function(points) {
  if (!is.matrix(points)) return(points)
  counts <- points[3, ]
  columns <- lapply(seq_along(counts), function(i) {
    runs <- rep.int(prod(counts[-seq_len(i)]), counts[i])
    rep.int(rep.int(axis_values(unname(points[, i])), runs), prod(counts[seq_len(i - 1)]))
  })
  structure(columns, names = colnames(points))
}

# With na.exclude, results at the data's rows have a row of NA for each that was left out.
pad_rows <- function(result, fit) {
  if (!inherits(fit$na.action, "exclude") || !length(point_covariates(fit))) return(result)
  padded <- result[napredict(fit$na.action, seq_len(nrow(result))), , drop = FALSE]
  structure(padded, row.names = .set_row_names(nrow(padded)), findings = attr(result, "findings"))
}

# Runs a plan at the points of predict()'s arguments, and warns of its findings.
results_at <- function(fit, plan, points, at_data) {
  columns <- run_plan(plan, points)
  result <- as_result(fit, point_columns(points), columns, findings_of(plan, if (length(points)) points))
  warn_of(attr(result, "findings"), fit)
  if (at_data) pad_rows(result, fit) else result
}
