\name{tailindex-terms}
\alias{tailindex-terms}
\alias{periodic}
\alias{date_part}
\title{Terms of a Formula: Dates, Cycles and the Sphere}
\description{
Each term on the right of a formula is one covariate. \code{.} stands for all other columns, and \code{-} removes one.
\code{periodic} and \code{date_part} mark terms, and mean nothing outside a formula.
}
\section{Terms}{
\describe{
\item{\code{x}, \code{log(x)}, \code{I(a / b)}, \code{scale(x)}}{Numbers. \code{h} is on the transformed scale, and new
  points are transformed as the data were.}
\item{\code{periodic(x, period)}}{Numbers that come round, as in \code{periodic(angle, 360)}. The covariate is named
  \code{angle}.}
\item{\code{date}}{A \code{Date} or \code{POSIXct}. It counts in days, and so does its \code{h}.}
\item{\code{date_part(date, part)}}{\code{"year"}; or \code{"day"}, \code{"month"} or \code{"hour"}, with the periods
  365, 12 and 24. The day runs from 1 to 365 in every year, and 29 February is 59.5. The covariate is named like
  \code{date_day}.}
\item{\code{lat + lon}}{With \code{metric = "haversine"}: latitude and then longitude in degrees, and one \code{h} in
  km.}
}
Factors, text and logical values are refused, since groups have no distance between them: fit each group apart.
Interactions are refused, since a window already spans all covariates together. So are offsets, durations without a
unit, and terms with several columns.
}
\section{Time zones}{
A whole time is an instant, whatever its zone. Its parts are read on the clock of the data's own zone, summer time
included, and new points are moved to that zone first. Data without a zone are on the clock of the running session.
}
\examples{
set.seed(1)
start <- as.POSIXct("2024-01-01", tz = "America/New_York")
log <- data.frame(when = start + runif(20000, 0, 365 * 86400))
busy <- as.POSIXlt(log$when)$hour \%in\% 9:16
log$ms <- runif(20000)^-ifelse(busy, 0.6, 0.3)

fit <- tailindex(ms ~ date_part(when, "hour"), log, h = 1.5, k = 300)
predict(fit, list(when_hour = c(0, 12)))
predict(fit, list(when = as.POSIXct("2025-01-15 17:00", tz = "UTC")))   # noon there

wind <- data.frame(angle = runif(20000, 0, 360), gust = runif(20000)^-0.2)
predict(tailindex(gust ~ periodic(angle, 360), wind, h = 20, k = 200),
        list(angle = c(-10, 350)))
}
\keyword{models}
