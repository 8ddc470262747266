/* Assertions for the C tests. The first failure ends the program. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tailindex.h"

#define EXPECT(condition)                                                                                             \
    do {                                                                                                              \
        if (condition) break;                                                                                         \
        fprintf(stderr, "%s:%d: %s\n  last message: %s\n", __FILE__, __LINE__, #condition, tailindex_message());      \
        exit(1);                                                                                                      \
    } while (0)

#define OK(call) EXPECT((call) == TAILINDEX_OK)
#define FAILS(call, code, words) EXPECT((call) == (code) && strstr(tailindex_message(), words))
#define REFUSED(call, words) FAILS(call, TAILINDEX_INVALID, words)

/* False if either is NaN. */
#define NEAR(a, b) (fabs((a) - (b)) <= 1e-11 * fmax(1, fabs(b)))

static inline tailindex_table table_for(const tailindex_plan *plan, size_t rows) {
    const char *const *names;
    size_t columns;
    OK(tailindex_plan_columns(plan, &names, &columns));
    return (tailindex_table){
        .size = sizeof(tailindex_table), .capacity = rows, .columns = columns, .m = calloc(rows, sizeof(int32_t)),
        .k = calloc(rows, sizeof(int32_t)), .status = calloc(rows, 1), .values = calloc(rows * columns, sizeof(double)),
    };
}

static inline void free_table(tailindex_table table) {
    free(table.m), free(table.k), free(table.status), free(table.values);
}

static inline const double *column(const tailindex_plan *plan, const tailindex_table *table, const char *name) {
    const char *const *names;
    size_t count, i = 0;
    OK(tailindex_plan_columns(plan, &names, &count));
    while (i < count && strcmp(names[i], name)) i++;
    EXPECT(i < count);
    return table->values + i * table->capacity;
}

enum { ROWS = 20000 };

/* A seeded Pareto sample on the unit square, with gamma = 0.3 + 0.4 x1. */
static inline tailindex_data simulated(void) {
    static double x1[ROWS], x2[ROWS], y[ROWS];
    static const double *covariates[] = {x1, x2};
    srand48(1);
    for (int i = 0; i < ROWS; i++) {
        x1[i] = drand48(), x2[i] = drand48();
        y[i] = pow(1 - drand48(), -(0.3 + 0.4 * x1[i]));
    }
    return (tailindex_data){
        .size = sizeof(tailindex_data), .rows = ROWS, .dimensions = 2, .covariates = covariates, .response = y,
    };
}
