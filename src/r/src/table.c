/* A table of results as R's columns. What the library leaves undefined becomes NA. */
#include "glue.h"

static SEXP counts(const int32_t *values, size_t rows) {
    SEXP column = Rf_allocVector(INTSXP, (R_xlen_t)rows);
    int *cells = INTEGER(column);
    for (size_t row = 0; row < rows; row++) cells[row] = values[row] < 0 ? NA_INTEGER : values[row];
    return column;
}

static SEXP numbers(const double *values, size_t rows) {
    SEXP column = Rf_allocVector(REALSXP, (R_xlen_t)rows);
    double *cells = REAL(column), missing = NA_REAL;
    for (size_t row = 0; row < rows; row++) cells[row] = ISNAN(values[row]) ? missing : values[row];
    return column;
}

/* A factor with a level for every status that there is. */
static SEXP statuses(const uint8_t *values, size_t rows) {
    SEXP column = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)rows));
    int *cells = INTEGER(column), known = 0;
    for (size_t row = 0; row < rows; row++) cells[row] = values[row] + 1;

    while (tailindex_status_name(known)) known++;
    SEXP levels = PROTECT(Rf_allocVector(STRSXP, known));
    for (int status = 0; status < known; status++) {
        SET_STRING_ELT(levels, status, Rf_mkChar(tailindex_status_name(status)));
    }
    Rf_setAttrib(column, R_LevelsSymbol, levels);
    Rf_setAttrib(column, R_ClassSymbol, PROTECT(Rf_mkString("factor")));
    UNPROTECT(3);
    return column;
}

static void put(SEXP list, SEXP names, size_t position, const char *name, SEXP column) {
    SET_VECTOR_ELT(list, (R_xlen_t)position, column);
    SET_STRING_ELT(names, (R_xlen_t)position, Rf_mkCharCE(name, CE_UTF8));
}

SEXP table_columns(const tailindex_table *table, const char *const *names) {
    enum { LEADING = 3 };
    SEXP list = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)(LEADING + table->columns)));
    SEXP labels = PROTECT(Rf_allocVector(STRSXP, Rf_xlength(list)));
    put(list, labels, 0, "m", counts(table->m, table->rows));
    put(list, labels, 1, "k", counts(table->k, table->rows));
    put(list, labels, 2, "status", statuses(table->status, table->rows));
    for (size_t i = 0; i < table->columns; i++) {
        put(list, labels, LEADING + i, names[i], numbers(table->values + i * table->capacity, table->rows));
    }
    Rf_setAttrib(list, R_NamesSymbol, labels);
    UNPROTECT(2);
    return list;
}
