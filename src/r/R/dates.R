# R's dates as seconds on a clock. The engine takes their parts.

seconds_per_day <- 86400

is_date <- function(values) inherits(values, c("Date", "POSIXt"))

# Days since 1970 in UTC, or a part of the date on the clock of `zone`: by default the values' own.
as_date_part <- function(values, part, zone, name) {
  if (!is_date(values)) {
    fail("`", name, "` must be a Date or a POSIXct, but is of class ", class(values)[1], ". See as.Date().")
  }
  if (inherits(values, "Date")) {
    if (part == "hour") fail("`", name, "` is a Date, which has no hours. Give a POSIXct.")
    seconds <- as.double(values) * seconds_per_day
  } else {
    values <- as.POSIXct(values)
    seconds <- if (part == "date") as.double(values) else clock_seconds(values, zone)
  }
  parts <- .Call(C_date_part, part, seconds)$values
  # An infinite date is a fault, and must not pass for a missing one.
  endless <- is.infinite(values)
  parts[endless] <- as.double(values[endless])
  parts
}

clock_seconds <- function(times, zone) {
  clock <- if (is.null(zone)) as.POSIXlt(times) else as.POSIXlt(times, tz = zone)
  as.double(as.Date(clock)) * seconds_per_day + clock$hour * 3600 + clock$min * 60 + clock$sec
}

# Coordinates as the user knows them: whole dates get their class back.
shown <- function(covariate, values) {
  if (!identical(covariate$part, "date")) return(values)
  if (is.null(covariate$zone)) return(.Date(values))
  # Days hold a time of this century to a third of a microsecond, which would print 09:00:00 as 08:59:59.
  .POSIXct(round(values * seconds_per_day, 5), tz = covariate$zone)
}
