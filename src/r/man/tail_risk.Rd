\name{tail_risk}
\alias{tail_risk}
\alias{print.tail_risk}
\alias{summary.tail_risk}
\alias{print.summary.tail_risk}
\alias{nobs.tail_risk}
\title{Extreme Quantiles, Return Levels and Other Risk Measures}
\description{
Fits risk measures at each value of the covariates, with intervals. It needs no \code{h} or \code{k}: it blends a few
hundred moving-window fits by how well they predict rows that they have not seen. The tail need not be heavy.
}
\usage{
tail_risk(formula, data = NULL, p = NULL, return_period = NULL,
          per_year = NULL, shortfall = NULL, exceedance = NULL,
          return_period_of = NULL, subset, na.action, time = NULL,
          over = NULL, metric = NULL, tail = NULL, cap = NULL,
          censored = NULL, level = NULL, seed = NULL, threads = NULL)

\method{print}{tail_risk}(x, digits = max(3, getOption("digits") - 3), ...)
\method{summary}{tail_risk}(object, ...)
}
\arguments{
\item{formula}{\argFormula}
\item{data}{\argData}
\item{p}{Chances of up to 0.5. The column \code{q_0.001} is the response that is exceeded with chance 0.001.}
\item{return_period}{Years. \code{rl_100} is the response that is exceeded once in 100 years.}
\item{per_year}{\argPerYear}
\item{shortfall}{Chances. \code{es_0.01} is the mean response beyond \code{q_0.01}.}
\item{exceedance}{Levels. \code{p_500} is the chance of a response beyond 500.}
\item{return_period_of}{Levels. \code{rp_500} is the mean number of years between responses beyond 500.}
\item{subset}{\argSubset}
\item{na.action}{\argNaAction}
\item{time}{The date or time of each row, sought in \code{data}; by default a date among the covariates. Give it for any
  series: without it rows are held out at random, and the intervals are too narrow.}
\item{over}{The name of a covariate to average the chance of exceedance over, such as \code{"date_day"}. Points then
  leave it out.}
\item{metric}{\code{"haversine"} for the sphere. The model finds its own shape of window, so others change nothing.}
\item{tail}{\argTail}
\item{cap}{\argCap}
\item{censored}{\argCensored}
\item{level}{\argLevel}
\item{seed}{A whole number from 1, which picks the rows that are held out together. R's generator is not used.}
\item{threads}{\argThreads}
\item{x, object}{A fit.}
\item{digits}{The significant digits to print.}
\item{\dots}{Not used.}
}
\details{
At least one measure is needed. \code{\link[=predict.tail_risk]{predict}} gives others without fitting again.

A return level at a point describes that point alone: \code{rl_100} on 15 January is what one day in 36,525 would pass
if every day were like that one. For the level of the whole year, average \code{over} the day. With a time, measures in
years then count a run of exceedances as one event.

Far beyond the record the answer rests on the shape of the tail, and a tail that keeps getting lighter is overstated.
Quote the interval.
}
\value{
An object of class \code{"tail_risk"}, which can be \link[=tailindex-package]{saved}. Of its components, these are for
use:
\item{record}{A data frame of how often held-out rows passed the quantile for \code{p}: \code{observed} and
  \code{expected} in all, and \code{region_observed} and \code{region_expected} in the worst \code{region}.}
\item{findings, call, formula, na.action}{As for \code{\link{tailindex}}, and so is the value of \code{summary}.}
}
\seealso{\code{\link{predict.tail_risk}}, \code{\link{plot.tail_risk}}, \link{tailindex-conditions}.}
\examples{
set.seed(1)
river <- data.frame(date = as.Date("1990-01-01") + 0:10956)
winter <- cos(2 * pi * as.POSIXlt(river$date)$yday / 365)
river$flow <- (20 + 10 * winter) * runif(nrow(river))^-0.25

seasons <- tail_risk(flow ~ date_part(date, "day"), river,
                     return_period = c(10, 100), per_year = 365.25)
predict(seasons, data.frame(date = as.Date(c("2030-01-15", "2030-07-15"))))
plot(seasons)

# The levels of the whole year
update(seasons, over = "date_day")
}
\keyword{models}
\keyword{nonparametric}
