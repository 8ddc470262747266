/* The functions that R calls. Each is one function of tailindex.h, with its results as R's vectors. */
#include <string.h>

#include "glue.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

/* What the work of a call needs, and what it gives back. Each call uses some of it. */
typedef struct {
    const void *handle, *options;
    const tailindex_points *points;
    void *room, *made;
    size_t capacity, count;
} call;

static SEXP utf8(const char *text) { return Rf_mkCharCE(text, CE_UTF8); }

/* Makes a vector as an element of a list, which protects it. */
static SEXP add(SEXP list, R_xlen_t position, SEXPTYPE type, size_t length) {
    return SET_VECTOR_ELT(list, position, Rf_allocVector(type, (R_xlen_t)length));
}

/* A pointer that was saved, or sent to another process, comes back null. */
static SEXP is_open(SEXP handle) { return Rf_ScalarLogical(TYPEOF(handle) == EXTPTRSXP && R_ExternalPtrAddr(handle)); }

static tailindex_code index_rows(void *data, tailindex_monitor *monitor) {
    call *c = data;
    tailindex_data rows = *(const tailindex_data *)c->options;
    rows.monitor = monitor;
    return tailindex_sample_create(&rows, (tailindex_sample **)&c->made);
}

static SEXP sample(SEXP data) {
    tailindex_data rows = as_data(data);
    call c = {.options = &rows};
    return make_handle(index_rows, &c, &c.made);
}

typedef struct {
    const char *part;
    const double *seconds;
    size_t count;
    double *values, *period;
} dates;

static tailindex_code take_parts(void *data, tailindex_monitor *monitor) {
    (void)monitor;
    dates *d = data;
    return tailindex_date_part(d->part, NULL, d->seconds, d->count, d->values, d->period);
}

static SEXP date_part(SEXP part, SEXP seconds) {
    SEXP result = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"values", "period", ""}));
    dates d = {.part = CHAR(STRING_ELT(part, 0)), .seconds = REAL(seconds), .count = (size_t)Rf_xlength(seconds)};
    d.values = REAL(add(result, 0, REALSXP, d.count));
    d.period = REAL(add(result, 1, REALSXP, 1));
    interruptibly(take_parts, &d);
    UNPROTECT(1);
    return result;
}

static SEXP grid_matrix(const tailindex_axis *axes, int dimensions) {
    SEXP grid = Rf_allocMatrix(REALSXP, 3, dimensions);
    for (int i = 0; i < dimensions; i++) {
        memcpy(REAL(grid) + 3 * i, (double[]){axes[i].from, axes[i].to, axes[i].count}, 3 * sizeof(double));
    }
    return grid;
}

static tailindex_code choose_grid(void *data, tailindex_monitor *monitor) {
    (void)monitor;
    call *c = data;
    return tailindex_select_grid(c->handle, c->room, c->capacity);
}

static SEXP default_grid(SEXP sample, SEXP dimensions) {
    call c = {.handle = R_ExternalPtrAddr(sample), .capacity = (size_t)Rf_asInteger(dimensions)};
    c.room = R_alloc(c.capacity, sizeof(tailindex_axis));
    interruptibly(choose_grid, &c);
    return grid_matrix(c.room, (int)c.capacity);
}

static tailindex_code complete_job(void *data, tailindex_monitor *monitor) {
    call *c = data;
    return tailindex_plan_job(c->handle, c->options, c->points, c->room, (tailindex_plan **)&c->made, monitor);
}

/* `dimensions` is that of the sample. */
static SEXP plan_job(SEXP sample, SEXP dimensions, SEXP kind, SEXP options, SEXP points, SEXP choose_rho) {
    int axes = Rf_asInteger(dimensions);
    tailindex_options given = as_options(options);
    tailindex_check_options check = as_check_options(options);
    tailindex_job job = {
        .size = sizeof job,
        .kind = CHAR(STRING_ELT(kind, 0)),
        .check = &check,
        .choose_rho = Rf_asLogical(choose_rho),
        .h = (double *)R_alloc((size_t)axes, sizeof(double)),
        .grid = (tailindex_axis *)R_alloc((size_t)axes, sizeof(tailindex_axis)),
    };
    call c = {.handle = R_ExternalPtrAddr(sample), .options = &given, .points = as_points(points), .room = &job};

    const char *names[] = {"plan", "points", "h", "k", "k_fraction", "rho", "widen", "chosen", ""};
    SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(result, 0, make_handle(complete_job, &c, &c.made));
    SET_VECTOR_ELT(result, 1, c.points ? points : grid_matrix(job.grid, axes));
    if (job.h_count) memcpy(REAL(add(result, 2, REALSXP, job.h_count)), job.h, job.h_count * sizeof(double));
    if (job.k) SET_VECTOR_ELT(result, 3, Rf_ScalarInteger(job.k));
    if (job.k_fraction) SET_VECTOR_ELT(result, 4, Rf_ScalarReal(job.k_fraction));
    SET_VECTOR_ELT(result, 5, Rf_ScalarReal(job.rho));
    SET_VECTOR_ELT(result, 6, Rf_ScalarReal(job.widen));

    SEXP chosen = SET_VECTOR_ELT(result, 7, Rf_mkNamed(LGLSXP, (const char *[]){"h", "k", "rho", "widen", ""}));
    const int flags[] = {TAILINDEX_CHOSE_H, TAILINDEX_CHOSE_K, TAILINDEX_CHOSE_RHO, TAILINDEX_CHOSE_WIDEN};
    for (int i = 0; i < Rf_length(chosen); i++) LOGICAL(chosen)[i] = (job.chosen & flags[i]) != 0;
    UNPROTECT(1);
    return result;
}

static tailindex_code fit_risk(void *data, tailindex_monitor *monitor) {
    call *c = data;
    return tailindex_plan_risk(c->handle, c->options, (tailindex_plan **)&c->made, monitor);
}

static SEXP plan_risk(SEXP sample, SEXP options, SEXP fitted) {
    tailindex_risk_options given = as_risk_options(options);
    if (!Rf_isNull(fitted)) given.fitted = R_ExternalPtrAddr(fitted);
    call c = {.handle = R_ExternalPtrAddr(sample), .options = &given};
    return make_handle(fit_risk, &c, &c.made);
}

static SEXP record(SEXP plan) {
    size_t count;
    must(tailindex_plan_record(R_ExternalPtrAddr(plan), NULL, 0, &count));
    tailindex_held_out *held = (tailindex_held_out *)R_alloc(count, sizeof *held);
    must(tailindex_plan_record(R_ExternalPtrAddr(plan), held, count, &count));

    const char *names[] = {"p", "observed", "expected", "region_observed", "region_expected", "region", ""};
    enum { NUMBERS = 5 };
    SEXP result = PROTECT(Rf_mkNamed(VECSXP, names));
    for (int column = 0; column <= NUMBERS; column++) add(result, column, column < NUMBERS ? REALSXP : STRSXP, count);
    for (size_t i = 0; i < count; i++, held++) {
        double row[] = {held->p, held->observed, held->expected, held->region_observed, held->region_expected};
        for (int column = 0; column < NUMBERS; column++) REAL(VECTOR_ELT(result, column))[i] = row[column];
        SET_STRING_ELT(VECTOR_ELT(result, NUMBERS), (R_xlen_t)i, utf8(held->region));
    }
    UNPROTECT(1);
    return result;
}

static SEXP rounding(SEXP plan) {
    const char *text;
    must(tailindex_plan_rounding(R_ExternalPtrAddr(plan), &text));
    return text ? Rf_ScalarString(utf8(text)) : R_NilValue;
}

static tailindex_code seek_findings(void *data, tailindex_monitor *monitor) {
    call *c = data;
    return tailindex_findings(c->handle, c->points, c->room, c->capacity, &c->count, monitor);
}

static SEXP findings(SEXP plan, SEXP points) {
    enum { USUALLY_ENOUGH = 16 };
    call c = {.handle = R_ExternalPtrAddr(plan), .points = as_points(points), .count = USUALLY_ENOUGH};
    while (c.count > c.capacity) {
        c.capacity = c.count;
        c.room = R_alloc(c.capacity, sizeof(tailindex_finding));
        interruptibly(seek_findings, &c);
    }

    SEXP result = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"code", "share", "message", ""}));
    SEXP codes = add(result, 0, STRSXP, c.count), shares = add(result, 1, REALSXP, c.count);
    SEXP messages = add(result, 2, STRSXP, c.count);
    const tailindex_finding *found = c.room;
    for (R_xlen_t i = 0; i < (R_xlen_t)c.count; i++) {
        SET_STRING_ELT(codes, i, utf8(found[i].code));
        REAL(shares)[i] = found[i].share;
        SET_STRING_ELT(messages, i, utf8(found[i].message));
    }
    UNPROTECT(1);
    return result;
}

static tailindex_code fill_table(void *data, tailindex_monitor *monitor) {
    call *c = data;
    /* A risk model that averages over its only covariate has one result, at a point without coordinates. */
    if (c->points->dimensions == 0) return tailindex_run_point(c->handle, NULL, 0, c->room);
    return tailindex_run(c->handle, c->points, c->room, monitor);
}

/* Gives m, k, status and the plan's columns, with room for `capacity` rows. */
static SEXP run(SEXP plan, SEXP points, SEXP capacity) {
    const char *const *names;
    tailindex_table table = {.size = sizeof table, .capacity = (size_t)Rf_asReal(capacity)};
    must(tailindex_plan_columns(R_ExternalPtrAddr(plan), &names, &table.columns));
    table.m = (int32_t *)R_alloc(table.capacity, sizeof *table.m);
    table.k = (int32_t *)R_alloc(table.capacity, sizeof *table.k);
    table.status = (uint8_t *)R_alloc(table.capacity, sizeof *table.status);
    table.values = (double *)R_alloc(table.capacity * table.columns, sizeof *table.values);
    interruptibly(fill_table, &(call){.handle = R_ExternalPtrAddr(plan), .points = as_points(points), .room = &table});
    return table_columns(&table, names);
}

void attribute_visible R_init_tailindex(DllInfo *library) {
#define ENTRY(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}
    static const R_CallMethodDef entries[] = {
        ENTRY(is_open, 1),  ENTRY(sample, 1),    ENTRY(date_part, 2), ENTRY(default_grid, 2),
        ENTRY(plan_job, 6), ENTRY(plan_risk, 3), ENTRY(record, 1),    ENTRY(rounding, 1),
        ENTRY(findings, 2), ENTRY(run, 3),       {NULL, NULL, 0},
    };
    R_registerRoutines(library, NULL, entries, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
}
