\name{tailindex-conditions}
\alias{tailindex-conditions}
\alias{tailindex_finding}
\alias{tailindex_error}
\title{Findings and Errors}
\description{
A status says whether a point has an estimate. A \emph{finding} says why an estimate that is there should be doubted,
which way it errs, and what to do.
}
\section{Findings}{
A fit raises each of its findings as a warning, and \code{predict} raises those at its own points. The warning has the
classes \code{"tailindex_CODE"} and \code{"tailindex_finding"}, and the fields \code{code} and \code{share}: that of the
windows affected, from 0 to 1. Findings are also kept, in \code{fit$findings} and \code{attr(result, "findings")}. A
code keeps its meaning. Later versions may add codes and reword messages.

\tabular{ll}{
\code{capped} \tab The largest responses pile up at one value, as at a timeout. \cr
\code{detached_pile} \tab They pile up far above all others. \cr
\code{fill_value} \tab A code for a missing value was read as data. \cr
\code{coarse_rounding} \tab Rounding moves the estimate by more than its error. \cr
\code{lighter_tail} \tab The tail gets lighter towards its end. \cr
\code{not_heavy} \tab The interval of \code{"moment"} lies below 0. \cr
\code{nonpositive_index} \tab \code{"hz"} or \code{"opt"} is 0 or below. \cr
\code{few_runs} \tab A window has fewer than 10 runs of extremes. \cr
\code{empty_measure} \tab A measure does not lie beyond the threshold. \cr
\code{infinite_shortfall} \tab The tail index is 1 or more. \cr
\code{wrong_tail} \tab No response is on the tail's side of 0. \cr
\code{h_at_edge}, \code{k_at_edge} \tab A better choice may lie beyond the candidates.
}
A risk model has these besides:
\tabular{ll}{
\code{miscalibrated} \tab Held-out rows passed a quantile too often or too seldom. \cr
\code{beyond_data} \tab The level is far rarer than the data can show. \cr
\code{beyond_cap} \tab A result lies beyond the cap. \cr
\code{runs_not_counted} \tab No time shows which exceedances are one event. \cr
\code{few_times} \tab The time is too coarse to hold rows out by. \cr
\code{infinite_mean} \tab A shortfall is infinite.
}
}
\section{Errors}{
The package's errors have the class \code{"tailindex_error"}. One that names a row gives its position in \code{data},
counted from 1, before \code{subset} and \code{na.action}. The error in a \link[=tailindex-package]{forked child} also
has the class \code{"tailindex_fork_error"}.
}
\examples{
set.seed(1)
d <- data.frame(x = runif(20000), ms = pmin(runif(20000)^-0.5, 8))

tryCatch(tailindex(ms ~ x, d, h = 0.1, k = 200),
         tailindex_capped = conditionMessage)

fit <- suppressWarnings(tailindex(ms ~ x, d, h = 0.1, k = 200),
                        classes = "tailindex_finding")
fit$findings$code
predict(update(fit, cap = 8), list(x = 0.5))
}
\keyword{error}
