/* R's lists as the library's structs. The R code has checked the values and given them their types. */
#include <string.h>

#include "glue.h"

#define ROOM(type, count) ((type *)S_alloc((long)(count), sizeof(type)))

static SEXP field(SEXP list, const char *name) {
    SEXP names = Rf_getAttrib(list, R_NamesSymbol);
    for (R_xlen_t i = 0; i < Rf_xlength(names); i++) {
        if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
    }
    return R_NilValue;
}

static double number(SEXP list, const char *name) {
    SEXP value = field(list, name);
    return Rf_isNull(value) ? 0 : Rf_asReal(value);
}

static int32_t integer(SEXP list, const char *name) {
    SEXP value = field(list, name);
    return Rf_isNull(value) ? 0 : Rf_asInteger(value);
}

static const char *text_at(SEXP texts, R_xlen_t i) { return Rf_translateCharUTF8(STRING_ELT(texts, i)); }

static const char *text(SEXP list, const char *name) {
    SEXP value = field(list, name);
    return Rf_isNull(value) ? NULL : text_at(value, 0);
}

static size_t length_of(SEXP list, const char *name) { return (size_t)Rf_xlength(field(list, name)); }

/* The library trusts counts, and a fit is a list that its user can change. */
static SEXP sized(SEXP values, size_t count) {
    if ((size_t)Rf_xlength(values) != count) Rf_error("The fit is damaged: the lengths of its parts differ.");
    return values;
}

static const double *numbers(SEXP list, const char *name, size_t count) {
    SEXP values = field(list, name);
    return Rf_isNull(values) ? NULL : REAL(sized(values, count));
}

static const double *const *columns(SEXP list, size_t rows) {
    const double **pointers = ROOM(const double *, Rf_xlength(list));
    for (R_xlen_t i = 0; i < Rf_xlength(list); i++) pointers[i] = REAL(sized(VECTOR_ELT(list, i), rows));
    return pointers;
}

static const char *const *texts(SEXP values) {
    const char **pointers = ROOM(const char *, Rf_xlength(values));
    for (R_xlen_t i = 0; i < Rf_xlength(values); i++) pointers[i] = text_at(values, i);
    return pointers;
}

tailindex_data as_data(SEXP data) {
    size_t rows = length_of(data, "y"), dimensions = length_of(data, "x");
    SEXP censored = field(data, "censored");
    return (tailindex_data){
        .size = sizeof(tailindex_data),
        .rows = rows,
        .dimensions = dimensions,
        .covariates = columns(field(data, "x"), rows),
        .response = numbers(data, "y", rows),
        .metric = text(data, "metric"),
        .periods = numbers(data, "periods", dimensions),
        .tail = text(data, "tail"),
        .cap = numbers(data, "cap", 1),
        .censored = Rf_isNull(censored) ? NULL : RAW(sized(censored, rows)),
        .names = texts(sized(field(data, "names"), dimensions + 1)),
    };
}

static const tailindex_measure *measures(SEXP options) {
    size_t count = length_of(options, "kinds");
    const double *values = numbers(options, "values", count);
    tailindex_measure *each = ROOM(tailindex_measure, count);
    for (size_t i = 0; i < count; i++) {
        each[i].kind = text_at(field(options, "kinds"), (R_xlen_t)i);
        each[i].value = values[i];
        each[i].label = text_at(field(options, "labels"), (R_xlen_t)i);
    }
    return each;
}

tailindex_options as_options(SEXP options) {
    size_t radii = length_of(options, "h"), times = length_of(options, "time");
    return (tailindex_options){
        .size = sizeof(tailindex_options),
        .h = numbers(options, "h", radii),
        .h_count = radii,
        .neighbors = integer(options, "neighbors"),
        .k = integer(options, "k"),
        .k_fraction = number(options, "k_fraction"),
        .estimators = text(options, "estimator"),
        .rho = number(options, "rho"),
        .level = number(options, "level"),
        .measures = measures(options),
        .measures_count = length_of(options, "kinds"),
        .per_year = number(options, "per_year"),
        .time = numbers(options, "time", times),
        .time_count = times,
        .threads = integer(options, "threads"),
        .no_count = integer(options, "no_count"),
        .widen = number(options, "widen"),
    };
}

tailindex_check_options as_check_options(SEXP options) {
    return (tailindex_check_options){
        .size = sizeof(tailindex_check_options),
        .ties = text(options, "ties"),
        .rounding_step = number(options, "rounding_step"),
        .seed = (uint64_t)integer(options, "seed"),
    };
}

tailindex_risk_options as_risk_options(SEXP options) {
    size_t times = length_of(options, "time");
    SEXP over = field(options, "over_axis");
    return (tailindex_risk_options){
        .size = sizeof(tailindex_risk_options),
        .measures = measures(options),
        .measures_count = length_of(options, "kinds"),
        .per_year = number(options, "per_year"),
        .time = numbers(options, "time", times),
        .time_count = times,
        .over = Rf_xlength(over) ? INTEGER(over) : NULL,
        .level = number(options, "level"),
        .seed = integer(options, "seed"),
        .threads = integer(options, "threads"),
    };
}

const tailindex_points *as_points(SEXP points) {
    if (Rf_isNull(points)) return NULL;
    tailindex_points *made = ROOM(tailindex_points, 1);
    made->size = sizeof *made;
    if (Rf_isMatrix(points)) {
        made->dimensions = (size_t)Rf_ncols(points);
        tailindex_axis *axes = ROOM(tailindex_axis, made->dimensions);
        const double *axis = REAL(sized(points, 3 * made->dimensions));
        for (size_t i = 0; i < made->dimensions; i++, axis += 3) {
            axes[i] = (tailindex_axis){.from = axis[0], .to = axis[1], .count = (int32_t)axis[2]};
        }
        made->grid = axes;
    } else {
        made->dimensions = (size_t)Rf_xlength(points);
        made->count = made->dimensions ? (size_t)Rf_xlength(VECTOR_ELT(points, 0)) : 0;
        made->coordinates = columns(points, made->count);
    }
    return made;
}
