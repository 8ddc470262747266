\name{plot.tailindex}
\alias{plot.tailindex}
\alias{plot.tail_risk}
\title{Draw a Fit}
\description{
Over one covariate, draws curves with their intervals as bands. Risk measures come with the most extreme observations.
Over two covariates, draws a map, which is blank where there is no estimate.
}
\usage{
\method{plot}{tailindex}(x, which = NULL, fixed = NULL, ...)
\method{plot}{tail_risk}(x, which = NULL, fixed = NULL, ...)
}
\arguments{
\item{x}{A fit from \code{\link{tailindex}} or \code{\link{tail_risk}}.}
\item{which}{Columns of \code{\link[=predict.tailindex]{predict}} to draw; a map shows the first. By default the first
  measure and those in its unit or, without measures, the estimators.}
\item{fixed}{A list that holds some covariates at one value each, so that one or two are left. Names and values are as
  in results, such as \code{list(date_year = 2000)}.}
\item{\dots}{For \code{\link[graphics]{plot.default}} or \code{\link[graphics]{image}}, such as \code{main},
  \code{ylim}, \code{zlim} and \code{col}.}
}
\details{
Measures that span a factor of 30 get a logarithmic scale; for curves, \code{log = ""} prevents that. A map of the
sphere has the longitude across. A map does not show how uncertain its values are: draw \code{hill_se}, or the ends of
the interval, beside it.
}
\value{The results that were drawn, as a data frame, invisibly.}
\examples{
set.seed(1)
rain <- data.frame(lat = runif(20000, 45, 60), lon = runif(20000, -10, 20))
rain$mm <- 5 * runif(20000)^-(0.2 + 0.01 * (rain$lon + 10))

fit <- tailindex(mm ~ lat + lon, rain, metric = "haversine", h = 300, k = 100)
plot(fit)
points(2.35, 48.86, pch = 19, col = "white")
plot(fit, fixed = list(lat = 50), main = "Along the 50th parallel")
}
\keyword{hplot}
