\name{tailindex-package}
\alias{tailindex-package}
\docType{package}
\title{Conditional Tail Index and Risk Measures by Moving Windows}
\description{
How heavy is the tail of a response in this season, at this place, or under this load? \code{\link{tail_risk}} gives
quantiles and return levels, and \code{\link{tailindex}} the tail index itself. \code{\link{tail_path}} and
\code{\link{tail_check}} show whether its windows can be trusted. \code{vignette("tailindex")} works through an example.
}
\section{Saving a fit}{
A fit holds its rows and arguments as plain R data, so \code{saveRDS} and socket clusters work, and later versions will
read it. The first use in another process indexes the rows again, and fits a risk model again. Within one version that
changes no result. As with \code{lm}, a formula that was made inside a function takes that function's variables along.
}
\section{Threads, interrupts and forks}{
The work is shared between threads, and an interrupt cancels it.

The engine does not survive a fork. Once a process has made or used a fit, its children from \code{parallel::mclapply}
and the like get an error. Use \code{parallel::makeCluster}, with \code{library(tailindex)} on each worker.

The engine's memory is not counted by \code{gc}, but is freed with the fit. The environment variable
\env{TAILINDEX_MEMORY_MB}, if set before the first fit, bounds it.
}
\examples{
set.seed(1)
d <- data.frame(x = runif(5000), y = runif(5000)^-0.5)
file <- tempfile(fileext = ".rds")
saveRDS(tailindex(y ~ x, d), file)
predict(readRDS(file), list(x = 0.5))
unlink(file)
}
\keyword{package}
