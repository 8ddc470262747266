/* What the files of the glue between R and libtailindex share. */
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <Rinternals.h>
#include <tailindex.h>

/* arguments.c: R's lists as the library's structs. They point into the lists and into R_alloc's memory, so they last
 * until the .Call returns. A field that is NULL or absent gets the library's default. */
tailindex_data as_data(SEXP data);
tailindex_options as_options(SEXP options);
tailindex_check_options as_check_options(SEXP options);
tailindex_risk_options as_risk_options(SEXP options);

/* A list of columns, or a grid as a matrix with the rows from, to and count. NULL stays null. */
const tailindex_points *as_points(SEXP points);

/* table.c: m, k, status and the columns of numbers with these names, as a list. */
SEXP table_columns(const tailindex_table *table, const char *const *names);

/* work.c */

/* Raises the R error that goes with a code, unless that is TAILINDEX_OK. */
void must(tailindex_code code);

/* A call into the library. It runs on a thread of its own, so it must not touch R. */
typedef tailindex_code work_function(void *arguments, tailindex_monitor *monitor);

/* Does the work, and raises its error. Ctrl-C cancels it. */
void interruptibly(work_function *work, void *arguments);

/* The same for work that writes a new handle to `made`. Gives an external pointer that owns it. */
SEXP make_handle(work_function *work, void *arguments, void **made);

#endif
